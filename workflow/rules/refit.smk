rule gather:
    """List each fit's systems from all shards."""
    input:
        valid=expand(rules.validate.output.into, shard=plan.shards),
    output:
        into=expand("<results>/work/gather/{fit}.txt", fit=plan.gathered),
    log:
        "<logs>/gather.log",
    priority: 1
    conda:
        "../envs/tieline.yaml"
    threads: 1
    resources:
        mem_mb=growing(2000),
        runtime=growing(20),
    params:
        files=files_of_job,
        settings=plan.gather,
    shell:
        plan.command("refit.gather")


rule refit:
    """One fit with its folds, or one of `jobs_per_fit` parts of them."""
    input:
        points="<results>/work/gather/{fit}.txt",
        after=[*COMPILED, *rules.gather.input.valid],
    output:
        into=directory("<results>/work/refit/{fit}/{part}"),
    log:
        "<logs>/refit/{fit}-{part}.log",
    priority: plan.priority
    conda:
        "../envs/tieline.yaml"
    threads: 1
    resources:
        mem_mb=growing(2000),
        runtime=growing(60),
    params:
        files=files_of_job,
        settings=plan.refit,
    shell:
        plan.command("refit.refit")


rule consensus:
    """One model from all kinds of data, with its folds."""
    input:
        points="<results>/work/gather/consensus.txt",
        audit=rules.audit.output.into,
        after=[*COMPILED, *rules.gather.input.valid],
    output:
        into=directory("<results>/work/fit_consensus"),
    log:
        "<logs>/consensus.log",
    priority: 2
    conda:
        "../envs/tieline.yaml"
    threads: 1
    resources:
        mem_mb=growing(2000),
        runtime=growing(60),
    params:
        files=files_of_job,
        settings=plan.consensus,
    shell:
        plan.command("consensus.consensus")
