"""The steps of `gmed verify`: read the data as the certificate says, then print each finding."""

from contextlib import suppress
from pathlib import Path

import click

from gmed.data.dataset import Dataset
from gmed.data.remarks import Ambiguous
from gmed.errors import Failure, InputError
from gmed.problems.options import DataOptions
from gmed.text import printable
from gmed.verify.certificate import Certificate
from gmed.verify.claims import OPTIMAL_GAP, check_claims, tolerance
from gmed.verify.tree_format import MalformedTreeError

_SETTINGS = ("k", "metric", "columns", "ignore", "weights", "scale", "sites", "pairs", "fixed")
_LONGEST_DETAIL = 600


def verify_and_report(certificate: Certificate, path: Path, data: str, sites: str | None) -> None:
    settings = {key: getattr(certificate, key) for key in _SETTINGS} | certificate.read_options.model_dump()
    dataset = _load(certificate, settings | {"sites": _sites(certificate, data, sites)}, data)
    for line in [*dataset.notes, *(f"Warning: {warning}" for warning in dataset.warnings)]:
        click.echo(printable(line), err=True)
    # Every setting in force: a proof for another problem than the agreed one would verify just as well.
    problem = ", ".join(f"{key} = {value}" for key, value in settings.items() if value not in (None, []))
    click.echo(printable(f"Problem: {problem}" + ("; stand-in data" if dataset.stand_in else "")))
    failed = []
    try:
        for claim, holds, detail in check_claims(certificate, dataset):
            detail = printable(detail, _LONGEST_DETAIL)
            click.echo(f"{'ok' if holds else 'FAILS':<6} {claim:<12} {detail}")
            if not holds:
                failed.append(f"the {claim} claim fails ({detail})")
    except MalformedTreeError as error:
        raise InputError(f"{path}: {error}") from None
    click.echo(
        f"Tolerance: {tolerance(certificate.metric):g} of the objective; {OPTIMAL_GAP:g} for optimality."
    )
    if failed:
        raise Failure(f"{path}: {'; '.join(failed)}")
    click.echo("Verified.")


def _load(certificate: Certificate, settings: dict[str, object], data: str) -> Dataset:
    try:
        return DataOptions.of(settings, settings).load(data)
    except Ambiguous as error:
        if certificate.format_version > 1:
            raise
        raise InputError(
            f"the file is now read differently: an earlier gmed may have guessed. {error}"
        ) from None


def _sites(certificate: Certificate, data: str, given: str | None) -> str | None:
    if certificate.sites is None:
        if given:
            raise InputError("--sites: the certificate is for a problem without a file of sites")
        return None
    if given:
        return given
    named = Path(certificate.sites.replace("\0", ""))
    for path in (Path(data).parent / named.name, named):
        with suppress(OSError):
            if path.is_file():
                return str(path)
    raise InputError(
        f"give the certificate's file of sites, {printable(certificate.sites, 200)}, with --sites"
    )
