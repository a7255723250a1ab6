from pathlib import Path

from snakemake.settings.types import DeploymentMethod
from snakemake.utils import min_version

from tieline.data.sources import DOWNLOADS
from tieline.errors import marked_exit
from tieline.pipeline import workspace
from tieline.pipeline.config import check_models
from tieline.pipeline.plan import Plan, files_of_job, growing

min_version("9.25")

if Path("config/config.yaml").exists():

    configfile: "config/config.yaml"


with marked_exit():
    own_python = DeploymentMethod.CONDA not in workflow.deployment_settings.deployment_method
    plan = Plan(config, own_python, workflow.is_main_process)


onstart:
    with marked_exit():
        check_models(plan.config)


# As a module, it leaves the default target to a rule that the host has already.
is_default = workflow.default_target is None


include: "workflow/rules/ingest.smk"
include: "workflow/rules/predict.smk"
include: "workflow/rules/refit.smk"
include: "workflow/rules/report.smk"


if workflow.is_main_process:
    workspace.invalidate_untracked_results(rules.manifest.output.into)
    if not workflow.output_settings.dryrun:
        workspace.remember_results(rules.manifest.output.into)


rule all:
    default_target: is_default
    input:
        rules.report.output,
        rules.collect.output,
        rules.manifest.output,
