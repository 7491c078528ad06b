"""The `tfs` command, with a module for each subcommand that defines `command`; and `tfs-ace`."""

ANSWER_IS_NO = 1
COULD_NOT_RUN = 2
INTERRUPTED = 130


def main() -> None:
    from tfs.cli import app

    app.main()
