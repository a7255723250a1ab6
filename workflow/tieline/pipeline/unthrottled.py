"""Snakemake's own command, without its default limit on jobs a second, which no option turns off.

Under a limit, each finished job leaves a timer that checks the inputs of all waiting jobs once a second for the rest of
the run (Snakemake's pull request 3744).
"""

import sys
from collections.abc import Sequence
from typing import Any

from snakemake.cli import args_to_api, parse_args
from snakemake.exceptions import print_exception


def parsed(options: Sequence[str]) -> tuple[Any, Any]:
    """The arguments and their parser. Any other limit, of an option or a profile, stays."""
    parser, arguments = parse_args(options)
    limit = arguments.max_jobs_per_timespan
    if vars(limit) == vars(limit.parse_choice(parser.get_default("max_jobs_per_timespan"))):
        arguments.max_jobs_per_timespan = None
    return arguments, parser


if __name__ == "__main__":
    sys.argv[0] = "tieline run"  # for the messages
    try:
        sys.exit(not args_to_api(*parsed(sys.argv[1:])))
    except Exception as error:
        print_exception(error)
        sys.exit(1)
