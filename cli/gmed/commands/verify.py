"""`gmed verify`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from gmed.errors import Failure

if TYPE_CHECKING:
    from gmed.verify.certificate import Certificate


@click.command()
@click.argument("certificate_path", metavar="CERTIFICATE", type=click.Path(path_type=Path))
@click.argument("data")
def verify(certificate_path: Path, data: str) -> None:
    """Check a certificate against the data.

    CERTIFICATE comes from `gmed solve --certificate`; DATA is a file or a catalog name. The objective and
    the lower bound are recomputed by code that the search does not use. Exits 0 if every claim holds, 1 if
    one fails, and 2 if a file is malformed.
    """
    from gmed.verify.certificate import read_certificate

    certificate = read_certificate(certificate_path)

    from gmed.data.loading import load
    from gmed.data.options import ReadOptions
    from gmed.solve.terminal import note
    from gmed.text import printable
    from gmed.verify.claims import OPTIMAL_GAP, check_claims, tolerance

    dataset = load(
        data,
        metric=certificate.metric,
        columns=tuple(certificate.columns),
        ignore=tuple(certificate.ignore),
        weights=certificate.weights,
        scale=certificate.scale,
        options=ReadOptions(**certificate.read_options.model_dump()),
    )
    for line in dataset.notes:
        note(line)
    click.echo(
        printable(f"Problem: {_problem(certificate)}" + ("; stand-in data" if dataset.stand_in else ""))
    )
    failed = []
    for claim, holds, detail in check_claims(certificate, dataset):
        click.echo(printable(f"{'ok' if holds else 'FAILS':<6} {claim:<12} {detail}", 300))
        if not holds:
            failed.append(f"the {claim} claim fails ({printable(detail, 300)})")
    click.echo(
        f"Tolerance: {tolerance(certificate.metric):g} of the objective; {OPTIMAL_GAP:g} for optimality."
    )
    if failed:
        raise Failure(f"{certificate_path}: {'; '.join(failed)}")
    click.echo("Verified.")


def _problem(certificate: "Certificate") -> str:
    """Every setting in force: a proof for another problem than the agreed one would verify just as well."""
    keys = ("k", "metric", "columns", "ignore", "weights", "scale", "fixed")
    settings = {key: getattr(certificate, key) for key in keys} | certificate.read_options.model_dump()
    return ", ".join(f"{key} = {value}" for key, value in settings.items() if value not in (None, []))
