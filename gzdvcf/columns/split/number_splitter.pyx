"""Takes the numbers out of cells. Whatever it takes, its placeholder prints back exactly."""

cimport cython
from cpython.ref cimport PyObject
from libc.stdint cimport int32_t, uint32_t, uint64_t, uint8_t

from gzdvcf.buffers.bits cimport hot_loop, leading_zeros, load64, trailing_zeros
from gzdvcf.buffers.buffer cimport Buffer, room
from gzdvcf.buffers.digits cimport is_digit
from gzdvcf.buffers.scan cimport cell_stops
from gzdvcf.buffers.scratch cimport Scratch
from gzdvcf.columns.shapes cimport DECIMAL, MAX_SLOTS, MAX_WIDTH, PADDED, QUOTE, TRIMMED
from gzdvcf.columns.split.cells cimport Cell, Cells, cell_count, prefetch_cell
from gzdvcf.columns.split.dictionary cimport Parsing, intern


cdef enum:
    # So that any number fits 31 bits.
    SIGNIFICANT = 9
    BATCH = 1 << 16
    # The most numbers in a plain list, whose shape then fits a word. No such shape is this.
    PLAIN_SLOTS = 4
    NO_SHAPE = 1

cdef uint32_t[10] POWERS = [1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000]


cdef struct Number:
    const char* end
    uint32_t value
    int placeholder


cdef inline int leading_digits(const char* at, uint32_t* value) noexcept nogil:
    """Read the one to eight digits at `at`, all at once, and give their count."""
    cdef uint64_t ones = ~<uint64_t>0 // 255
    cdef uint64_t word = load64(at) ^ 48 * ones
    cdef uint64_t others = (((word & 127 * ones) + 118 * ones) | word) & 128 * ones
    cdef int count = trailing_zeros(others) >> 3 if others else 8
    word <<= 64 - 8 * count
    word = (word * 10 + (word >> 8)) & ~<uint64_t>0 // 257
    word = (word * 100 + (word >> 16)) & ~<uint64_t>0 // 65537
    value[0] = <uint32_t>(word * 10000 + (word >> 32))
    return count


cdef inline const char* more_digits(const char* at, uint32_t* value) noexcept nogil:
    """Add digits to `value` for as long as they fit, and give where that ends."""
    cdef const char* last = at + MAX_WIDTH
    while at < last and is_digit(at[0]) and value[0] < POWERS[SIGNIFICANT - 1]:
        value[0] = 10 * value[0] + at[0] - 48
        at += 1
    return at


cdef inline bint is_trimmed(const char* end, int count, int decimals, int scale) noexcept nogil:
    """Whether a number with these digits is one of `scale` decimals that lost its trailing zeros."""
    return (decimals <= scale) & (count + scale <= SIGNIFICANT) & ((decimals == 0) | ((end - 1)[0] != c"0"))


cdef inline Number read_number(const char* at, bint continued, int scale) noexcept nogil:
    """The number at a digit. One that `continued` a longer run of digits keeps its width."""
    cdef Number number
    cdef uint32_t fraction
    cdef int decimals = 0, count = leading_digits(at, &number.value)
    number.end = at + count
    number.placeholder = PADDED
    if continued or count == 8 or (at[0] == c"0") & (count > 1):
        number.value = 0
        number.end = more_digits(at, &number.value)
        count = number.end - at
        if continued or at[0] == c"0":
            number.placeholder += count
            return number
    if number.end[0] == c"." and is_digit(number.end[1]) and count < SIGNIFICANT:
        decimals = leading_digits(number.end + 1, &fraction)
        if count + decimals < SIGNIFICANT:
            number.value = number.value * POWERS[decimals] + fraction
        else:
            decimals = more_digits(number.end + 1, &number.value) - number.end - 1
        number.end += 1 + decimals
        number.placeholder = DECIMAL + decimals
    if scale and is_trimmed(number.end, count, decimals, scale):
        number.value *= POWERS[scale - decimals]
        number.placeholder = TRIMMED + scale
    return number


@cython.final
cdef class AsShapes(Parsing):
    """Takes the numbers out of cells, and gathers those of each slot.

    With a `scale`, numbers written without trailing zeros are all brought to that many decimals.
    """

    cdef Buffer spelling
    cdef PyObject* slot_values[MAX_SLOTS]
    cdef int32_t* slot_at[MAX_SLOTS]
    # Every slot that is open has room for the cells of the current batch.
    cdef Py_ssize_t batch
    cdef readonly int scale
    cdef int open_slots, spare_slots

    def __cinit__(self, Cells cells, int scale, int likely_slots=0):
        self.spelling, self.slots, self.scale = Buffer(), [], scale
        while self.spare_slots < likely_slots:
            self.add_spare_slot()

    def contents(self):
        entries, ids, slots = Parsing.contents(self)
        return entries, ids, slots[:self.open_slots]

    cdef add_spare_slot(self):
        """Make a slot's buffer. That takes the GIL, for which a helper may have to wait."""
        self.slots.append(Buffer())
        self.slot_values[self.spare_slots] = <PyObject*>self.slots[self.spare_slots]
        self.spare_slots += 1

    cdef int open_slot(self) except -1 nogil:
        if self.open_slots == self.spare_slots:
            with gil:
                self.add_spare_slot()
        # The first slots mostly have every cell, and a buffer that grows is copied.
        cdef Py_ssize_t likely = cell_count(self.cells) if self.open_slots < 4 else self.batch
        self.slot_at[self.open_slots] = <int32_t*>room(<Buffer>self.slot_values[self.open_slots], 4 * likely)
        self.open_slots += 1
        return 0

    cdef int settle_slots(self, Py_ssize_t batch) except -1 nogil:
        """Count what was written, and make room for `batch` more cells."""
        cdef int slot
        self.batch = batch
        for slot in range(self.open_slots):
            self.slot_at[slot] = settled(<Buffer>self.slot_values[slot], self.slot_at[slot], batch)
        return 0

    cdef int run(self, Scratch* scratch) except -1 nogil:
        return take_numbers(self)

    cdef int32_t add(self, const char* start, const char* end) except -1 nogil:
        """Take out the numbers of any cell, and give its shape's id."""
        cdef char* shape = room(self.spelling, 2 * (end - start))
        cdef const char* at = start
        cdef Py_ssize_t length = 0
        cdef int slot = 0, negative
        cdef Number number
        while at < end:
            negative = (at[0] == c"-") & (at == start or (at - 1)[0] == c",")
            if is_digit(at[negative]) and slot < MAX_SLOTS:
                number = read_number(at + negative, at > start and is_digit((at - 1)[0]), self.scale)
                # Zero has no sign, and padding would come between the sign and the digits.
                if negative & ((number.value == 0) | (PADDED < number.placeholder < DECIMAL)):
                    shape[length] = c"-"
                    length += 1
                    negative = 0
                if slot == self.open_slots:
                    self.open_slot()
                self.slot_at[slot][0] = (number.value ^ -negative) + negative
                self.slot_at[slot] += 1
                slot += 1
                shape[length] = number.placeholder
                length += 1
                at = number.end
                if at == end or is_digit(at[0]):
                    continue
            if <uint8_t>at[0] >= PADDED:
                shape[length] = QUOTE
                length += 1
            shape[length] = at[0]
            length += 1
            at += 1
        return intern(self.dictionary, shape, length)


cdef inline int32_t* settled(Buffer values, const int32_t* end, Py_ssize_t more) except NULL nogil:
    values.size = <char*>end - values.data
    return <int32_t*>room(values, 4 * more)


cdef inline uint64_t read_plain_list(
    const char* at, const char* end, int32_t** slot_at, Py_ssize_t offset, int slots, int scale
) noexcept nogil:
    """Read up to four short numbers between commas, and give their shape, or 0 for any other cell.

    The numbers are written to their slots, at `offset`.
    """
    cdef uint64_t shape = 0
    cdef uint32_t value, fraction, placeholder
    cdef int slot, negative, count, decimals
    for slot in range(slots):
        negative = at[0] == c"-"
        at += negative
        if not is_digit(at[0]):
            return 0
        count = leading_digits(at, &value)
        if (at[0] == c"0") & (count > 1):
            return 0
        if count == 8 and is_digit(at[8]):
            # A tenth digit is no comma, so it ends the attempt below.
            value, count = 10 * value + at[8] - 48, 9
        at += count
        decimals, placeholder = 0, PADDED
        if at[0] == c".":
            if not is_digit(at[1]):
                return 0
            decimals = leading_digits(at + 1, &fraction)
            if count + decimals >= SIGNIFICANT:
                return 0
            value, placeholder = value * POWERS[decimals] + fraction, DECIMAL + decimals
            at += 1 + decimals
        if scale and is_trimmed(at, count, decimals, scale):
            value, placeholder = value * POWERS[scale - decimals], TRIMMED + scale
        if negative & (value == 0):
            return 0
        slot_at[slot][offset] = (value ^ -negative) + negative
        shape |= <uint64_t>placeholder << 16 * slot
        if at == end:
            return shape
        if at[0] != c",":
            return 0
        shape |= <uint64_t>c"," << 16 * slot + 8
        at += 1
    return 0


cdef inline bint read_short_whole(const char* at, uint32_t length, int32_t* value) noexcept nogil:
    """Read the commonest cell, a number of one to four digits. False for any other."""
    if length - 1 > 3:
        return False
    cdef uint32_t word = <uint32_t>load64(at) ^ 0x30303030
    cdef bint padded = (word & 255 == 0) & (length > 1)
    word <<= 32 - 8 * length
    cdef uint32_t pairs = (word * 10 + (word >> 8)) & 0xFF00FF
    value[0] = (pairs & 255) * 100 + (pairs >> 16)
    return not (padded | ((word | word + 0x06060606) & ~<uint32_t>0x0F0F0F0F))


cdef inline bint read_short_wholes(
    const char* at, uint32_t length, int32_t** slot_at, Py_ssize_t offset, int count
) noexcept nogil:
    """The same for a list of exactly `count` of them."""
    if count == 1 or length > 16:
        return count == 1 and read_short_whole(at, length, slot_at[0] + offset)
    cdef uint32_t end, start = 0, ends = cell_stops(at, c",", c",") & ((1 << length) - 1) | 1 << length
    cdef int slot
    for slot in range(count):
        end = trailing_zeros(ends | 1 << 30)
        if not read_short_whole(at + start, end - start, slot_at[slot] + offset):
            return False
        start = end + 1
        ends &= ends - 1
    return ends == 0


# A walk through the cells that have one plain shape, or are a dot. Their numbers go to the slots at `taken`,
# which stays in a register: a load of what was lately stored would wait for every other store.
cdef struct Run:
    const char* text
    const Cell* places
    int32_t* ids
    Py_ssize_t at
    Py_ssize_t end
    Py_ssize_t taken
    int32_t* slot_at[PLAIN_SLOTS]
    uint64_t shape
    int numbers
    int scale
    int32_t id
    int32_t dot_id


cdef inline void follow(Run* whole_run, int wholes) noexcept nogil:
    """Go on for as long as the run does. Its shape lists so many short whole numbers, or with 0 is any."""
    cdef Run run = whole_run[0]
    cdef const char* at
    cdef uint32_t length
    cdef bint fits
    while run.at < run.end:
        prefetch_cell(run.text, run.places, run.at, run.end)
        at, length = run.text + run.places[run.at].start, run.places[run.at].length
        if wholes:
            fits = read_short_wholes(at, length, run.slot_at, run.taken, wholes)
        else:
            fits = read_plain_list(
                at, at + length, whole_run.slot_at, run.taken, run.numbers, run.scale
            ) == run.shape
        if fits:
            run.ids[run.at] = run.id
            run.taken += 1
        elif length == 1 and at[0] == c"." and run.dot_id >= 0:
            run.ids[run.at] = run.dot_id
        else:
            break
        run.at += 1
    whole_run.at, whole_run.taken = run.at, run.taken


cdef hot_loop follow_any(Run* run, int wholes) noexcept nogil:
    """As `follow`, with a loop of its own for each length of list."""
    if wholes == 0:
        follow(run, 0)
    elif wholes == 1:
        follow(run, 1)
    elif wholes == 2:
        follow(run, 2)
    elif wholes == 3:
        follow(run, 3)
    else:
        follow(run, PLAIN_SLOTS)


cdef int take_numbers(AsShapes shaper) except -1 nogil:
    cdef Py_ssize_t count = cell_count(shaper.cells)
    cdef Run run
    run.text, run.places = shaper.cells.text.data, <Cell*>shaper.cells.places.data
    run.ids, run.at, run.end, run.taken = <int32_t*>room(shaper.ids, 4 * count), 0, 0, 0
    run.shape, run.numbers, run.scale, run.dot_id = NO_SHAPE, 0, shaper.scale, -1
    shaper.ids.size = 4 * count
    cdef int slot, wholes = 0
    while run.at < count:
        if run.at == run.end:
            run.end = min(run.at + BATCH, count)
            shaper.settle_slots(run.end - run.at)
        if not take_odd_cell(shaper, &run, &wholes):
            continue
        run.taken = 0
        for slot in range(PLAIN_SLOTS):
            run.slot_at[slot] = shaper.slot_at[slot]
        follow_any(&run, wholes)
        for slot in range(run.numbers):
            shaper.slot_at[slot] += run.taken
    return shaper.settle_slots(0)


cdef inline bint take_odd_cell(AsShapes shaper, Run* run, int* wholes) except -1 nogil:
    """Take a cell that ended the run, and give the run its shape if it is plain. True if more are likely."""
    cdef const char* at = run.text + run.places[run.at].start
    cdef const char* end = at + run.places[run.at].length
    cdef uint64_t shape = read_plain_list(
        at, end, shaper.slot_at, 0, min(shaper.open_slots, PLAIN_SLOTS), run.scale
    )
    cdef uint64_t all_wholes = (PADDED | c"," << 8) * (~<uint64_t>0 // 65535)
    cdef bint is_dot = end - at == 1 and at[0] == c".", repeats = shape == run.shape
    cdef int slot, length
    prefetch_cell(run.text, run.places, run.at, run.end)
    run.at += 1
    if not shape:
        run.ids[run.at - 1] = shaper.add(at, end)
        run.dot_id = run.ids[run.at - 1] if is_dot else run.dot_id
        return is_dot
    if not repeats:
        length = 8 - (leading_zeros(shape) >> 3)
        run.shape, run.numbers, run.id = shape, (length + 1) >> 1, intern(
            shaper.dictionary, <char*>&shape, length
        )
    run.ids[run.at - 1] = run.id
    for slot in range(run.numbers):
        shaper.slot_at[slot] += 1
    # A run of short numbers is often ended by a longer one. Two in a row mean that more will come.
    wholes[0] = run.numbers * (not run.scale and shape == all_wholes & ((1ULL << 16 * run.numbers - 8) - 1))
    wholes[0] *= not (repeats and run.taken == 0)
    return repeats or wholes[0]


def usual_decimals(Cells cells not None):
    """The scale for a column that drops trailing zeros from a fixed number of decimals, or else 0."""
    cdef Py_ssize_t tally[MAX_WIDTH + 1]
    cdef Py_ssize_t i, total = 0, padded = 0
    cdef const Cell* places = <Cell*>cells.places.data
    cdef const char* at
    cdef const char* end
    cdef Number number
    cdef int scale, decimals
    for i in range(MAX_WIDTH + 1):
        tally[i] = 0
    for i in range(cell_count(cells)):
        at = cells.text.data + places[i].start
        end = at + places[i].length
        while at < end:
            if not is_digit(at[0]):
                at += 1
                continue
            number = read_number(at, False, 0)
            at = number.end
            if number.placeholder > DECIMAL:
                tally[number.placeholder - DECIMAL] += 1
                total += 1
                padded += (at - 1)[0] == c"0"
    scale = 0
    for decimals in range(1, SIGNIFICANT):
        if tally[decimals] > tally[scale]:
            scale = decimals
    return scale if 4 * tally[scale] >= 3 * total and 20 * padded <= total else 0
