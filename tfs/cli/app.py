"""The command group: lazy subcommands, and errors as messages with an exit status."""

import os
import sys
from importlib import import_module
from typing import TYPE_CHECKING

import click

from tfs.cli import COULD_NOT_RUN, INTERRUPTED
from tfs.cli.terminal import echo
from tfs.errors import TfsError, describe_failure
from tfs.memory import tune_for_a_command
from tfs.progress import heartbeat
from tfs.version import __version__

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem

# Summaries stand here so that `tfs --help` imports no subcommand.
TASKS = {
    "Clean a grammar": {
        "clean": "Remove dead types and leave every other byte as it is.",
        "compress": "Write the smallest equivalent grammar.",
        "restore": "Put removed types back where they stood.",
        "why": "Say why a type stays, or why it can go.",
        "equiv": "Prove two grammars equivalent, or show where they part.",
    },
    "Find mistakes": {
        "check": "Report errors and silent mistakes.",
        "parse": "Print the trees and MRSs of sentences.",
        "show": "Print a type's or instance's expanded structure.",
    },
    "Edit a grammar": {
        "lsp": "Serve an editor: diagnostics, navigation, hover and completion.",
        "rename": "Rename a type or a feature everywhere, with a proof.",
    },
    "Generate and translate": {
        "generate": "Print the strings that express MRSs, or paraphrase sentences.",
        "transfer": "Rewrite MRSs with a transfer grammar.",
        "translate": "Parse, transfer and generate.",
    },
    "Run test suites": {
        "test": "Test one grammar or many against gold or judgements.",
        "process": "Parse a test suite into a profile.",
        "compare": "Show what differs between two profiles.",
    },
    "Get an overview": {
        "info": "Print a grammar's sizes.",
        "report": "Write an HTML report on a grammar.",
        "diff": "Compare two type hierarchies.",
        "survey": "Show which shared types are dead across grammars.",
    },
    "Learn from treebanks": {
        "rank": "Train and evaluate models that rank readings.",
        "tag": "Train, apply and evaluate taggers.",
        "lfg": "Get f-structures, frames and a parser from a treebank.",
        "dot": "Learn to translate from two parallel treebanks.",
    },
    "Get started": {
        "example": "Copy the example grammar and its test suite to a directory.",
        "completion": "Print the script for tab completion in your shell.",
    },
}
COMMANDS = [name for commands in TASKS.values() for name in commands]


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"tfs.cli.{cmd_name}").command
        command.name = cmd_name
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, COMMANDS))
        for task, commands in TASKS.items():
            with formatter.section(task):
                formatter.write_dl([(name.ljust(width), text) for name, text in commands.items()])

    def shell_complete(self, ctx: click.Context, incomplete: str) -> "list[CompletionItem]":
        from click.shell_completion import CompletionItem

        summaries = (each for commands in TASKS.values() for each in commands.items())
        found = [
            CompletionItem(name, help=text)
            for name, text in summaries
            if name.startswith(incomplete)
        ]
        return found + click.Command.shell_complete(self, ctx, incomplete)

    def invoke(self, ctx: click.Context) -> object:
        try:
            with heartbeat():
                return super().invoke(ctx)
        except BrokenPipeError:
            raise  # click ends quietly when the reader has gone
        except KeyboardInterrupt:
            echo("tfs: interrupted", err=True)
            ctx.exit(INTERRUPTED)
        except (TfsError, OSError, MemoryError) as error:
            if os.environ.get("TFS_TRACEBACK"):
                raise
            echo(describe_failure(error), err=True)
            ctx.exit(COULD_NOT_RUN)


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="tfs")
def cli() -> None:
    """A workbench for typed feature structure grammars.

    Exit status: 0 fine, 1 the answer is "no", 2 could not run.
    """


def main() -> None:
    tune_for_a_command()
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    cli(prog_name="tfs")
