rule compile:
    input:
        after=local(workspace.UNTRACKED),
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
    """The tests and the audit within each paper."""
    input:
        valid=rules.validate.output.into,
        after=COMPILED,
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
    priority: 2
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
        plan.command("compute.audit")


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


rule fit_systems:
    """The fits that need only one system, such as NRTL to its tie lines."""
    input:
        valid=rules.validate.output.into,
        after=COMPILED,
    output:
        into=directory("<results>/work/fit_systems/{shard}"),
    log:
        "<logs>/fit_systems/{shard}.log",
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
        plan.command("compute.fit_systems")
