"""Turns POSIX basic regular expressions, which bcftools takes, into Python's."""

import re

from gzdvcf.limits import MAX_EXPRESSION_DEPTH

_TOKEN = re.compile(rb"\[\^?+\]?+(?:\[:[a-z]+:\]|[^\]])*+\]|\\\{[0-9]*,?[0-9]*\\\}|\\.|.", re.DOTALL)
_MEMBER = re.compile(rb"\[:([a-z]+):\]|(.)-(.)|(.)", re.DOTALL)
_CLASSES = {
    b"alnum": b"0-9A-Za-z",
    b"alpha": b"A-Za-z",
    b"blank": rb" \t",
    b"cntrl": rb"\x00-\x1f\x7f",
    b"digit": b"0-9",
    b"graph": b"!-~",
    b"lower": b"a-z",
    b"print": b" -~",
    b"punct": rb"!-/:-@\[-`{-~",
    b"space": rb"\s",
    b"upper": b"A-Z",
    b"xdigit": b"0-9A-Fa-f",
}
_ESCAPES = {rb"\<": rb"\b(?=\w)", rb"\>": rb"\b(?<=\w)", rb"\`": b"^", rb"\'": b"$"}
_REPEATS = (b"*", rb"\+", rb"\?")
_OPEN, _CLOSE, _OR = rb"\(", rb"\)", rb"\|"


def compile_pattern(text: bytes) -> re.Pattern[bytes]:
    """The pattern, which ignores case if it ends in `/i`. Raises ValueError with the cause if it is wrong."""
    ignores_case = len(text) > 2 and text.endswith(b"/i") and not text.endswith(rb"\/i")
    tokens = _TOKEN.findall(text[:-2] if ignores_case else text)
    if tokens.count(_OPEN) > MAX_EXPRESSION_DEPTH:
        raise ValueError("it has too many groups")
    parts: list[bytes] = []
    # The token before each, and the one after it.
    for before, token, after in zip([_OPEN, *tokens], tokens, [*tokens[1:], _CLOSE], strict=False):
        is_first = before in (_OPEN, _OR) or (before == b"^" and parts[-1] == b"^")
        if _is_repeat(token) and not is_first:
            if _is_repeat(before):
                raise ValueError("one repeat follows another")
            parts.append(token.replace(b"\\", b""))
        elif (token == b"^" and before in (_OPEN, _OR)) or (token == b"$" and after in (_CLOSE, _OR)):
            parts.append(token)
        else:
            parts.append(_translated(token))
    try:
        return re.compile(b"".join(parts), re.IGNORECASE * ignores_case)
    except (re.error, OverflowError) as error:
        raise ValueError(getattr(error, "msg", str(error))) from None


def _is_repeat(token: bytes) -> bool:
    return token in _REPEATS or (token.startswith(rb"\{") and len(token) > 4)


def _translated(token: bytes) -> bytes:
    if token in (b"[", b"\\") or token.startswith(rb"\{"):
        raise ValueError(f"a {token[:2].decode()} is unfinished or out of place")
    if token.startswith(b"["):
        negation = b"^" * token.startswith(b"[^")
        return b"[" + negation + _MEMBER.sub(_member, token[1 + len(negation) : -1]) + b"]"
    if token in (_OPEN, _CLOSE, _OR, b"."):
        return token[-1:]
    if re.fullmatch(rb"\\[1-9bBsSwW]", token):
        return b"(?:%b)" % token
    return _ESCAPES.get(token) or re.escape(token[-1:])


def _member(found: re.Match[bytes]) -> bytes:
    """One class, range or character of a bracket expression."""
    name, first, last, single = found.groups()
    if name and name not in _CLASSES:
        raise ValueError(f"there is no class {name.decode()}")
    return (
        _CLASSES[name] if name else re.escape(single) if single else re.escape(first) + b"-" + re.escape(last)
    )
