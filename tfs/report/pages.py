"""Self-contained HTML pages, from the templates, styles and scripts in assets/."""

import base64
import gzip
import hashlib
import json
from collections.abc import Sequence
from importlib.resources import files

from tfs.version import __version__


def render_page(
    template: str, *, styles: Sequence[str], scripts: Sequence[str], **values: object
) -> str:
    """The page's policy lets nothing run or load but these styles and scripts."""
    from jinja2 import Environment, FunctionLoader, StrictUndefined

    style, script = ("\n".join(map(_asset, names)) for names in (styles, scripts))
    policy = (
        f"default-src 'none'; style-src {_fingerprint(style)}; script-src {_fingerprint(script)}"
    )
    environment = Environment(
        loader=FunctionLoader(_asset), autoescape=True, trim_blocks=True, undefined=StrictUndefined
    )
    return environment.get_template(template).render(
        style=style, script=script, policy=policy, version=__version__, **values
    )


def pack(data: object) -> str:
    """JSON, gzipped, in base 64: small, and with no character that HTML could take for markup."""
    text = json.dumps(data, separators=(",", ":"), ensure_ascii=False)
    return base64.b64encode(gzip.compress(text.encode(errors="replace"), 6, mtime=0)).decode()


def _asset(name: str) -> str:
    return (files("tfs.report") / "assets" / name).read_text(encoding="utf-8")


def _fingerprint(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
