"""Names, groups and nurseries, from the columns that people's files have."""

import unicodedata

from drifter.errors import InputError, suggestion

# Where several columns tell the features apart. Area_Full, ICESNAME and F_CODE are those of ICES and FAO.
_LIKELY_NAMES = ("region", "area_full", "icesname", "f_code", "code", "label", "title", "area", "zone", "site")
_YES = ("true", "t", "yes", "y", "1", "x")
_NO = ("false", "f", "no", "n", "0", "na", "")


class Attributes:
    """A file's columns, for the features numbered in `kept` (from 0)."""

    def __init__(self, columns: dict[str, list[object]], kept: list[int], source: str) -> None:
        self._columns = {heading: [values[i] for i in kept] for heading, values in columns.items()}
        self._kept, self._source = kept, source

    def names(self, column: str | None, notes: list[str]) -> list[str]:
        """Each feature's name. A column that had to be chosen is noted."""
        names = self._texts(column or "name")
        if column and not any(names):
            hint = suggestion(column, self._columns.keys() - {column}) if self._columns else "It has no columns."
            raise InputError(f'{self._source} has no names in a column "{column}"', hint)
        if not any(names):
            if (column := self._guess_name_column()) is None:
                notes.append(f"The regions of {self._source} have no names, so they are numbered from 1.")
                return [str(i + 1) for i in self._kept]
            notes.append(f'The regions of {self._source} are named by its column "{column}".')
            names = self._texts(column)
        if "" in names:
            raise InputError(
                f'{self._source}: feature {self._kept[names.index("")] + 1} has no "{column or "name"}"',
                "Give every feature a name, or choose another column with `name_column`.",
            )
        return names

    def groups(self) -> list[str | None]:
        """Each feature's group, if it has one."""
        return [text or None for text in self._texts("group")]

    def nursery(self) -> list[bool | None]:
        """Whether each feature is a nursery, if it says."""
        texts = [text.lower() for text in self._texts("nursery")]
        for i, text in zip(self._kept, texts, strict=True):
            if text not in _YES + _NO:
                raise InputError(f'{self._source}: feature {i + 1} has nursery = "{text}"', "Write true or false.")
        return [text in _YES if text else None for text in texts]

    def assumed(self) -> list[bool]:
        """Whether each feature has boundary = "assumed"."""
        return [text.lower() == "assumed" for text in self._texts("boundary")]

    def _texts(self, heading: str) -> list[str]:
        """A column as text. Headings that differ only in case or padding fill each other's blanks."""
        texts = [""] * len(self._kept)
        alike = [other for other in self._columns if other.strip().lower() == heading.strip().lower()]
        for other in sorted(alike, key=lambda other: other != heading):
            texts = [text or _text(value) for text, value in zip(texts, self._columns[other], strict=True)]
        return texts

    def _guess_name_column(self) -> str | None:
        """Columns that differ for every feature all give the same regions, so choosing among them is safe."""
        other_uses = ("group", "nursery", "boundary") if any(self.assumed()) else ("group", "nursery")
        texts = {
            heading: [_text(value) for value in values]
            for heading, values in self._columns.items()
            if heading.strip().lower() not in other_uses
        }
        complete = [heading for heading, values in texts.items() if all(values)]
        worded = [heading for heading in complete if isinstance(self._columns[heading][0], str)]
        whole = [heading for heading in complete if all(text.isdigit() for text in texts[heading])]
        distinct = {heading for heading in complete if len(set(texts[heading])) == len(self._kept)}
        if choices := [heading for heading in worded if heading in distinct]:
            return min(choices, key=_unlikeliness)
        if len(worded) == 1 and _unlikeliness(worded[0]) < len(_LIKELY_NAMES):
            return worded[0]
        if choices := [heading for heading in whole if heading in distinct]:
            return min(choices, key=_unlikeliness)
        if worded:
            raise InputError(
                f'{self._source} has no column "name", and no other tells its features apart',
                f"Set `name_column` to one of: {', '.join(worded[:30])}. Features that share a name are merged.",
            )
        return None


def _unlikeliness(heading: str) -> int:
    heading = heading.lower()
    if heading in _LIKELY_NAMES:
        return _LIKELY_NAMES.index(heading)
    return -1 if "name" in heading else len(_LIKELY_NAMES) + (heading == "id")


def _text(value: object) -> str:
    if value is None or value != value or isinstance(value, list | dict | bytes):
        return ""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = unicodedata.normalize("NFC", str(value).encode(errors="replace").decode())
    return text.replace("\0", "").replace("\xa0", " ").strip()
