"""Comparisons as JSON data. Nothing is abridged."""

from collections.abc import Mapping
from typing import Any

from tfs.comparison.bad_mrss import bad_mrs_json
from tfs.comparison.findings import find_groups
from tfs.comparison.generation_views import generation_json
from tfs.comparison.tally import Tally
from tfs.profiles.summary import item_json, undecided_json


def comparison_json(comparison: Tally) -> dict[str, Any]:
    return {**summary_json(comparison), "groups": groups_json({"": comparison})}


def summary_json(comparison: Tally) -> dict[str, Any]:
    return {
        "passed": comparison.passed,
        "compared": list(comparison.aspects),
        "items": comparison.items,
        "skipped": len(comparison.skipped),
        "before": comparison.before.to_json() if comparison.before else None,
        "after": comparison.after.to_json(),
        "changes": [
            {
                **item_json(change.item),
                "status": change.status,
                "readings_before": change.before,
                "readings_after": change.after,
                "error": change.error,
                "differences": [difference._asdict() for difference in change.differences],
            }
            for change in comparison.changes
        ],
        "undecided": undecided_json(comparison.undecided),
        "partly_compared": undecided_json(comparison.partly_compared),
        "phenomena": {name: each.to_json() for name, each in comparison.phenomena.items()},
        "unknown_words": undecided_json(comparison.unknown_words),
        "bad_mrss": bad_mrs_json(comparison.bad_mrss),
        **({"generation": generation_json(comparison.generation)} if comparison.generation else {}),
        "notes": comparison.notes,
        "warnings": [warning.to_json() for warning in comparison.warnings],
        "not_understood": [found.to_json() for found in comparison.not_understood],
    }


def groups_json(comparisons: Mapping[str, Tally]) -> list[dict[str, Any]]:
    return [
        {
            "title": " and ".join(finding.differences),
            "size": len(finding.members),
            "differences": [
                {
                    "kind": variant.difference.kind,
                    "subject": variant.difference.subject,
                    "before": variant.difference.before,
                    "after": variant.difference.after,
                    "places": [place for place, _ in variant.places.most_common() if place],
                    "items": variant.items,
                }
                for variants in finding.differences.values()
                for variant in variants
            ],
            "items": [
                {**({"grammar": grammar} if grammar else {}), "id": change.item.id}
                for grammar, change in finding.members
            ],
        }
        for finding in find_groups(comparisons)
    ]
