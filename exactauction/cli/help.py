"""`--help` with the options under headings, so that those of the command itself come first."""

import click

#: Options that several commands share. Any other stands under "Options".
_GROUPS = {
    "Rule": "--rule --increment --tolerance",
    "Domain, the auctions to try (by default, any)": """
        --preset --like --tick --max-amount --limits --no-reserves --one-reserve --no-blanks
        --min-bidders --max-bidders --min-items --max-items --square --sponsored --quality""",
    "Workers (by default, a process for each core of this machine)": "--jobs --scheduler",
    "Output (by default, a report on the screen)": """
        --json --output --csv --html --junit --certificate --coq""",
    "Reading the outcome (by default, as its labels suggest)": """
        --outcome-sheet --outcome-columns --outcome-count-from""",
    "Reading the file (by default, as its labels suggest)": """
        --sheet --layout --transpose --columns --rows --sheets --clicks --repeated --totals --units
        --decimal --delimiter --encoding""",
}
_HEADINGS = {flag: heading for heading, flags in _GROUPS.items() for flag in flags.split()}


class GroupedCommand(click.Command):
    """A command whose help has headings, and whose `epilog` is its examples, one to a line."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        options = [
            (_HEADINGS.get(parameter.opts[0], "Options"), record)
            for parameter in self.get_params(ctx)
            if isinstance(parameter, click.Option)
            and (record := parameter.get_help_record(ctx)) is not None
        ]
        headings = [heading for heading, _ in options]
        lone = {heading for heading in headings if headings.count(heading) == 1}
        sections: dict[str, list[tuple[str, str]]] = {name: [] for name in ("Options", *_GROUPS)}
        for heading, record in options:
            sections["Options" if heading in lone else heading].append(record)
        for heading, records in sections.items():
            if records:
                with formatter.section(heading):
                    formatter.write_dl(records)

    def format_help_text(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        super().format_help_text(ctx, formatter)
        examples = (self.epilog or "").splitlines()
        with formatter.section("Examples" if len(examples) > 1 else "Example"):
            for line in examples:
                formatter.write(f"  {line}\n")

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """The examples stand above the options."""
