rule collect:
    """It also installs `tables` and `parameters`. They are not outputs, since Snakemake would empty them."""
    input:
        parts=[
            *expand([*rules.validate.output, *rules.test_quality.output, *rules.predict.output], shard=plan.shards),
            *expand(rules.fit_systems.output, shard=plan.shards),
            *expand(rules.refit.output.into, fit=plan.fits, part=plan.parts),
            rules.audit.output.into,
        ],
        consensus=[rules.consensus.output.into] * plan.fits_consensus,
        after=local(workspace.UNINSTALLED),
    output:
        into=directory("<results>/work/collected"),
    log:
        "<logs>/collect.log",
    conda:
        "../envs/tieline.yaml"
    threads: 2
    resources:
        mem_mb=growing(2000),
        runtime=growing(30),
    params:
        files=files_of_job,
        settings=plan.collect,
    shell:
        plan.command("collect.collect")


rule manifest:
    input:
        downloads=[f"<resources>/{DOWNLOADS[name]}" for name in plan.config.sources if name in DOWNLOADS],
        after=local(workspace.UNTRACKED),
    output:
        into="<results>/manifest.json",
    log:
        "<logs>/manifest.log",
    localrule: True
    conda:
        "../envs/tieline.yaml"
    threads: 1
    resources:
        mem_mb=growing(500),
        runtime=growing(10),
    params:
        files=files_of_job,
        settings=plan.manifest,
    shell:
        plan.command("manifest.manifest")


rule draw:
    """The report's views of one share of the systems."""
    input:
        collected=rules.collect.output.into,
    output:
        into=directory("<results>/work/draw/{shard}"),
    log:
        "<logs>/draw/{shard}.log",
    conda:
        "../envs/tieline.yaml"
    threads: 1
    resources:
        mem_mb=growing(2000),
        runtime=growing(30),
    params:
        files=files_of_job,
        settings=plan.draw,
    shell:
        plan.command("present.draw")


rule report:
    input:
        collected=rules.collect.output.into,
        drawn=expand(rules.draw.output.into, shard=plan.shards),
        manifest=rules.manifest.output.into,
    output:
        page="<results>/report/index.html",
    log:
        "<logs>/report.log",
    conda:
        "../envs/tieline.yaml"
    threads: 1
    resources:
        mem_mb=growing(2000),
        runtime=growing(30),
    params:
        files=files_of_job,
        settings=plan.present,
    shell:
        plan.command("present.report")
