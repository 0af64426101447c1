"""Warns of what other tools have taken from a rendition: its header-held records, or its DVCF tags."""

from gzdvcf.container.row_kinds import System
from gzdvcf.dvcf.constants import TAGS
from gzdvcf.dvcf.header.extent import Extent
from gzdvcf.dvcf.lift_settings import LiftSettings
from gzdvcf.dvcf.lift_statistics import LiftStatistics
from gzdvcf.engine.writing.restore_from import Restoration
from gzdvcf.errors import warn
from gzdvcf.vcf.input.vcf_input import VcfInput


def check_for_losses(
    source: VcfInput, settings: LiftSettings, counts: LiftStatistics, earlier: Restoration | None
) -> Extent:
    """Warn, once all of a rendition has been read. Gives the extent that its own renditions are to state."""
    name, given, lift = source.name, settings.given or System.PRIMARY, settings.lift_id(counts)
    own = settings.manifest.extent if settings.manifest else Extent()
    known = earlier.extents() if earlier else {}
    whole = Extent.total(list((known | {lift: own}).values()))
    command = settings.edits.combined_by
    if earlier and lift not in known:
        is_joined = bool(command) or own.is_passed(counts.places.total, counts.routes, given)
        earlier.check_lifts(name, settings, is_joined)
    if whole.is_passed(counts.places.total, counts.routes, given) or (command and not earlier):
        sign = f"bcftools {command} made it" if command else "it has dual records that its lift did not have"
        warn(
            f"{name}: {sign}. Where renditions are joined, only the first keeps its header-held records. "
            "To get the others back, give --restore-from once for the archive of each part"
        )
    _check_held(source, settings, earlier.restored[lift] if earlier else 0, lift in known)
    if counts.untagged > counts.places.total:
        cure = (
            "and no archive given to --restore-from has a record with the same CHROM, POS, REF and ALT"
            if earlier
            else "as after `vcftools --recode` without --recode-INFO-all. If a tool stripped INFO, "
            "--restore-from ARCHIVE pairs them with their old selves"
        )
        warn(f"{name}: {counts.untagged:,} of its records have no {TAGS[given].link} tag, {cure}")
    return whole.covering(counts.dual, counts.routes) if own.dual else own


def _check_held(source: VcfInput, settings: LiftSettings, restored: int, has_archive: bool) -> None:
    """Warn if the header has fewer records than its manifest says."""
    expected = settings.manifest.held if settings.manifest else 0
    if (missing := expected - sum(run.lines for run in source.held_runs) - restored) > 0:
        cure = (
            "and the archive given to --restore-from lacks them too"
            if has_archive
            else "as after Picard or GATK; --restore-from ARCHIVE takes them from an earlier archive"
        )
        warn(f"{source.name}: {missing} of its {expected} header-held records are missing, {cure}")
