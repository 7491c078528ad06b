"""`tfs completion`."""

import click
from click.shell_completion import get_completion_class


@click.command()
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
@click.pass_context
def command(context: click.Context, shell: str) -> None:
    """Print the script that completes commands, options, files and type names in SHELL.

    \b
    bash, in ~/.bashrc:  eval "$(tfs completion bash)"
    zsh, in ~/.zshrc:    eval "$(tfs completion zsh)"
    fish:                tfs completion fish > ~/.config/fish/completions/tfs.fish
    """
    kind = get_completion_class(shell)
    assert kind is not None
    click.echo(kind(context.find_root().command, {}, "tfs", "_TFS_COMPLETE").source())
