wildcard_constraints:
    shard=r"\d+",
    part=r"\d+",
    archive=r"[^/]+",
    fit=r"[^/]+",


rule retrieve:
    """Download a named source, on the submitting host: compute nodes are often offline."""
    output:
        into="<resources>/{download}",
    log:
        "<logs>/retrieve/{download}.log",
    wildcard_constraints:
        download="|".join(DOWNLOADS.values()),
    localrule: True
    conda:
        "../envs/tieline.yaml"
    threads: 1
    resources:
        mem_mb=growing(500),
        runtime=growing(60),
    params:
        files=files_of_job,
        settings=plan.retrieve,
    shell:
        plan.command("ingest.retrieve")


rule ingest_archive:
    """Read an archive of many papers once, for all shards."""
    input:
        download=plan.download_of,
        after=local(workspace.UNTRACKED),
    output:
        into=directory("<results>/work/archives/{archive}"),
    log:
        "<logs>/ingest/{archive}.log",
    conda:
        "../envs/tieline.yaml"
    threads: 1
    resources:
        mem_mb=growing(2000),
        runtime=growing(60),
    params:
        files=files_of_job,
        settings=plan.ingest_archive,
    shell:
        plan.command("ingest.ingest_archive")


rule ingest:
    """Read one shard's paper folders. They enter by their hashes in `settings`, so their dates do not count."""
    input:
        after=local(workspace.UNTRACKED),
    output:
        into=directory("<results>/work/ingest/{shard}"),
    log:
        "<logs>/ingest/{shard}.log",
    conda:
        "../envs/tieline.yaml"
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(20),
    params:
        files=files_of_job,
        settings=plan.ingest,
    shell:
        plan.command("ingest.ingest")


rule validate:
    input:
        papers=rules.ingest.output.into,
        archives=expand(rules.ingest_archive.output.into, archive=plan.archives),
    output:
        into=directory("<results>/work/validate/{shard}"),
    log:
        "<logs>/validate/{shard}.log",
    conda:
        "../envs/tieline.yaml"
    threads: 1
    resources:
        mem_mb=growing(2000),
        runtime=growing(20),
    params:
        files=files_of_job,
        settings=plan.validate,
    shell:
        plan.command("validate.validate")
