"""`gmed verify`."""

from pathlib import Path

import click


@click.command()
@click.argument("certificate_path", metavar="CERTIFICATE", type=click.Path(path_type=Path))
@click.argument("data")
@click.option(
    "--sites", metavar="FILE", help="The candidate sites. Default: the file that the certificate names."
)
def verify(certificate_path: Path, data: str, sites: str | None) -> None:
    """Check a certificate against the data.

    CERTIFICATE comes from `gmed solve --certificate`; DATA is a file or a catalog name. The objective and
    the lower bound are recomputed by code that the search does not use. Exits 0 if every claim holds, 1 if
    one fails, and 2 if a file is malformed.
    """
    from gmed.verify.certificate import read_certificate

    certificate = read_certificate(certificate_path)

    from gmed.verify.workflow import verify_and_report

    verify_and_report(certificate, certificate_path, data, sites)
