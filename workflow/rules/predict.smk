rule compile:
    input:
        after=local(foreign.MARK),
    output:
        into="<results>/work/compile/{kernels}.txt",
    log:
        "<logs>/compile/{kernels}.log",
    priority: 2
    conda:
        "../envs/tieline.yaml"
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(20),
    params:
        files=files_of_job,
        settings=plan.compile,
    shell:
        plan.command("kernels.compile_kernels")


COMPILED = expand(rules.compile.output.into, kernels=["flash", "others"])


rule test_quality:
    input:
        valid=rules.validate.output.into,
    output:
        into=directory("<results>/work/quality/{shard}"),
    log:
        "<logs>/test_quality/{shard}.log",
    conda:
        "../envs/tieline.yaml"
    threads: 1
    resources:
        mem_mb=growing(2000),
        runtime=growing(20),
    params:
        files=files_of_job,
        settings=plan.compute,
    shell:
        plan.command("compute.test_quality")


rule audit:
    """Compare the papers with each other."""
    input:
        valid=expand(rules.validate.output.into, shard=plan.shards),
    output:
        into=directory("<results>/work/audit"),
    log:
        "<logs>/audit.log",
    conda:
        "../envs/tieline.yaml"
    threads: 1
    resources:
        mem_mb=growing(2000),
        runtime=growing(20),
    params:
        files=files_of_job,
        settings=plan.audit,
    shell:
        plan.command("audit.audit")


rule predict:
    input:
        valid=rules.validate.output.into,
        after=COMPILED,
    output:
        into=directory("<results>/work/predict/{shard}"),
    log:
        "<logs>/predict/{shard}.log",
    conda:
        "../envs/tieline.yaml"
    threads: 1
    resources:
        mem_mb=growing(2000),
        runtime=growing(30),
    params:
        files=files_of_job,
        settings=plan.compute,
    shell:
        plan.command("compute.predict")
