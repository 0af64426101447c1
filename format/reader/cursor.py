"""Reading bytes in order, and refusing what contradicts the specification."""


class FormatError(Exception):
    pass


def require(condition: object, problem: str) -> None:
    if not condition:
        raise FormatError(problem)


class Cursor:
    def __init__(self, data: bytes) -> None:
        self.data = data
        self.at = 0

    @property
    def done(self) -> bool:
        return self.at == len(self.data)

    def take(self, size: int) -> bytes:
        require(self.at + size <= len(self.data), "the data is cut short")
        self.at += size
        return self.data[self.at - size : self.at]

    def rest(self) -> bytes:
        return self.take(len(self.data) - self.at)

    def fixed(self, size: int) -> int:
        return int.from_bytes(self.take(size), "little")

    def varint(self) -> int:
        number = 0
        for shift in range(0, 70, 7):
            byte = self.fixed(1)
            number |= (byte & 0x7F) << shift
            if byte < 0x80:
                return number
        raise FormatError("a varint is too long")

    def signed(self) -> int:
        return unzigzag(self.varint())

    def chunk(self) -> bytes:
        return self.take(self.varint())

    def finish(self) -> None:
        require(self.done, "bytes are left over")


def unzigzag(number: int) -> int:
    return -(number >> 1) - 1 if number & 1 else number >> 1
