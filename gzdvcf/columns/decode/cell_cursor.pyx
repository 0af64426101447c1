"""A cursor walks through the cells of a decoded column, and prints them.

It checks no bounds on its way. That is sound because a column's streams have one value for each cell of
their supports, and the supports come from the same layouts and shapes that steer the walk.
"""

from libc.string cimport memset

from gzdvcf.buffers.bits cimport hot_loop, ints, leading_zeros, load64, new_bytes, store64
from gzdvcf.buffers.buffer cimport room
from gzdvcf.buffers.digits cimport NINE_DIGITS, copy_digits, copy_number, eight_digits
from gzdvcf.buffers.lines cimport Lines
from gzdvcf.buffers.scratch cimport take_zeros
from gzdvcf.buffers.slices cimport between, copy
from gzdvcf.codecs.stream cimport Stream, first_from, is_full
from gzdvcf.codecs.varint cimport require
from gzdvcf.columns.shapes cimport DECIMAL, MAX_WIDTH, PADDED, TRIMMED, Shapes


cdef enum:
    PLACEHOLDERS = TRIMMED + MAX_WIDTH + 1 - PADDED
    KNOWN_NUMBERS = 1 << 15
    KNOWN_NEGATIVES = 1 << 12

# For each placeholder, the small numbers that have been printed: up to seven bytes, with their count in the
# eighth. Threads may share it, since an entry is written at once and is never given another value.
cdef uint64_t known[PLACEHOLDERS][KNOWN_NUMBERS]
cdef uint32_t[9] POWERS = [1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000]


cdef inline uint64_t known_text(int32_t value, uint32_t placeholder) noexcept nogil:
    """The number's entry in `known`, or 0."""
    cdef uint32_t place = value + KNOWN_NEGATIVES
    return known[placeholder - PADDED][place] if place < KNOWN_NUMBERS else 0


cdef inline char* print_number(int32_t value, uint32_t placeholder, char* out) noexcept nogil:
    """Print a slot's value in the form that its placeholder names, and give its end."""
    cdef uint64_t text = known_text(value, placeholder)
    if not text:
        return learn_number(value, placeholder, out)
    store64(out, text)
    return out + (text >> 56)


cdef char* learn_number(int32_t value, uint32_t placeholder, char* out) noexcept nogil:
    cdef char* end = spell_number(value, placeholder, out)
    cdef uint32_t place = value + KNOWN_NEGATIVES
    if place < KNOWN_NUMBERS and end - out < 8:
        known[placeholder - PADDED][place] = load64(out) << 8 >> 8 | <uint64_t>(end - out) << 56
    return end


cdef inline char* spell_number(int32_t signed_value, uint32_t placeholder, char* out) noexcept nogil:
    cdef uint32_t value = -<uint32_t>signed_value if signed_value < 0 else signed_value
    out[0] = c"-"
    out += signed_value < 0
    if placeholder == PADDED:
        return copy_number(out, value)
    cdef uint32_t decimals = placeholder & 31
    if placeholder < DECIMAL and decimals - 1 < 9 and value < 10 * POWERS[decimals - 1]:
        out[0] = c"0" + value // NINE_DIGITS
        return copy_digits(
            out + (decimals == 9), eight_digits(value % NINE_DIGITS), max(8 - <int>decimals, 0)
        )
    if placeholder < DECIMAL or decimals - 1 > 7:
        return print_unusual(value, placeholder, out)
    cdef uint32_t whole = value // POWERS[decimals]
    cdef uint64_t fraction = eight_digits((value - whole * POWERS[decimals]) * POWERS[8 - decimals])
    out = copy_number(out, whole)
    out[0] = c"."
    copy_digits(out + 1, fraction, 0)
    if placeholder >= TRIMMED:
        decimals = 8 - leading_zeros(fraction) // 8 if fraction else 0
    return out + decimals + (decimals > 0)


cdef char* print_unusual(uint32_t value, uint32_t placeholder, char* out) noexcept nogil:
    """Print a number that is padded with zeros, or has no decimals or very many."""
    cdef int decimals = 0 if placeholder < DECIMAL else placeholder & 31
    cdef int width = placeholder & 31 if placeholder < DECIMAL else decimals + 1
    cdef char[64] padded
    memset(padded, c"0", 32)
    cdef char* end = copy_number(padded + 32, value)
    cdef char* point = end - decimals
    out = copy(out, between(min(padded + 32, end - width), point))
    while placeholder >= TRIMMED and end > point and (end - 1)[0] == c"0":
        end -= 1
    out[0] = c"."
    return copy(out + (end > point), between(point, end))


cdef inline char* take_step(const Step* step, const char* text, int32_t value, char* out) noexcept nogil:
    """Print the text of one step of a shape, and a value for its placeholder."""
    cdef uint64_t word = known_text(value, step.placeholder)
    if word and step.length <= 1:
        # Stores are what printing costs, so a separator and its number share one.
        store64(out, word << 8 * step.length | step.separator)
        return out + step.length + (word >> 56)
    return take_long_step(step, text, value, out)


cdef char* take_long_step(const Step* step, const char* text, int32_t value, char* out) noexcept nogil:
    return print_number(value, step.placeholder, copy_text(text + step.start, step.length, out))


cdef inline char* end_shape(
    const Step* step, const char* text, const int32_t** slot, char* out
) noexcept nogil:
    """Print a shape from one of its steps on, with the next value of each slot from `slot` on."""
    while step.placeholder:
        out = take_step(step, text, slot[0][0], out)
        slot[0] += 1
        slot += 1
        step += 1
    return copy_text(text + step.start, step.length, out) if step.length else out


cdef char* print_shape(Place* place, char* out) noexcept nogil:
    """Print the next cell of a column of shapes, to room for the longest, and give its end."""
    out = end_shape(place.steps + place.first_steps[place.id[0]], place.text, place.slots, out)
    place.id += place.id_step
    return out


cdef class Cursor:
    """A decoded column, and a place at its first cell. It keeps alive all that the place points into."""

    def __cinit__(self, dictionary, Support support not None, Buffer ids=None, list slots=None):
        """Over literals, or over shapes and the streams of their slots. One entry needs no `ids`."""
        cdef Place* place = &self.place
        cdef Shapes shapes
        cdef Stream stream
        cdef Buffer pointers = None
        cdef int slot
        self.support = support
        place.id, place.id_step = &self.zero if ids is None else ints(ids), ids is not None
        if isinstance(dictionary, Shapes):
            shapes = dictionary
            pointers = new_bytes(2 * shapes.slots * sizeof(void*))
            self.slot_count, self.slots = shapes.slots, <const int32_t**>pointers.data
            self.slot_supports = <SupportData**>pointers.data + shapes.slots
            for slot in range(shapes.slots):
                stream = slots[slot]
                self.slots[slot], self.slot_supports[slot] = ints(stream.values), &stream.support.data
            place.text, place.steps = shapes.text.data, <Step*>shapes.steps.data
            place.first_steps, place.slots = ints(shapes.first_steps), self.slots
            place.longest, place.lists = shapes.longest, <NumberList*>shapes.lists.data
        else:
            place.text = (<Lines?>dictionary).text.data
            place.bounds = <int64_t*>(<Lines>dictionary).bounds.data
        self.owners = dictionary, ids, slots, pointers


cdef inline Py_ssize_t start_of_row(const SupportData* support, Py_ssize_t at, int64_t row) noexcept nogil:
    """The place of the first cell that is in this row or a later one. It is not before `at`."""
    return row * support.lanes if is_full(support) else first_from(support, at, row << support.shift)


cdef int start_printing(
    Printing* printing, Cursor cursor, int32_t first_row, Scratch* scratch
) except -1 nogil:
    """Start a walk of its own through the cursor's column, from a row on."""
    cdef int slot
    printing.place, printing.support = cursor.place, &cursor.support.data
    printing.end = start_of_row(printing.support, 0, first_row)
    printing.place.id += printing.end * printing.place.id_step
    if cursor.place.steps != NULL:
        printing.place.slots = <const int32_t**>take_zeros(scratch, max(cursor.slot_count, 3) * sizeof(void*))
    for slot in range(cursor.slot_count):
        printing.place.slots[slot] = cursor.slots[slot] + start_of_row(
            cursor.slot_supports[slot], 0, first_row
        )
    return 0


# Some cells of one column: their numbers in the grid, and the array in which each goes under its number.
cdef struct Batch:
    const int32_t* numbers
    Py_ssize_t count
    Cell* cells


cdef Py_ssize_t make_cells(
    Printing* columns, Py_ssize_t count, int32_t first_row, int32_t end_row, Py_ssize_t most, Buffer cells,
    Buffer numbers
) except -1 nogil:
    """Move the columns on to a batch of rows, and give the length of all its cells.

    One column at a time, the loops are short and their branches are foreseen. Shapes are printed to
    `numbers`, and refused past `most` bytes.
    """
    cdef Py_ssize_t i, total = 0, length = 0
    cdef Printing* column
    for i in range(count):
        column = columns + i
        column.first, column.end = column.end, start_of_row(column.support, column.end, end_row)
        total += (end_row - first_row) << column.support.shift if column.end > column.first else 0
    cells.size = numbers.size = 0
    cdef Cell* out = <Cell*>room(cells, total * sizeof(Cell))
    cdef Batch batch
    for i in range(count):
        column = columns + i
        if column.end > column.first:
            column.cells, batch.cells = out, out - (first_row << column.support.shift)
            batch.numbers, batch.count = column.support.cells + column.first, column.end - column.first
            out += (end_row - first_row) << column.support.shift
            if column.place.steps == NULL:
                length += point_at_literals(&column.place, batch)
            else:
                print_shapes(&column.place, batch, numbers, most)
    for i in range(count):
        columns[i].text = columns[i].place.text if columns[i].place.steps == NULL else numbers.data
    return length + numbers.size


cdef inline Py_ssize_t point_at_literals(Place* place, Batch batch) noexcept nogil:
    """Make the cells of a column of literals, and give their length."""
    cdef const int64_t* bounds = place.bounds
    cdef const int32_t* ids = place.id
    cdef Py_ssize_t i, total = 0
    cdef Cell cell = Cell(0, bounds[1] - 1)
    if not place.id_step:
        for i in range(batch.count):
            batch.cells[batch.numbers[i]] = cell
        return batch.count * cell.length
    for i in range(batch.count):
        cell = batch.cells[batch.numbers[i]] = Cell(bounds[ids[i]], bounds[ids[i] + 1] - bounds[ids[i]] - 1)
        total += cell.length
    place.id += batch.count
    return total


cdef int print_shapes(Place* place, Batch batch, Buffer numbers, Py_ssize_t most) except -1 nogil:
    """Append the cells of a column of shapes to `numbers`, as many at a time as are sure to fit."""
    cdef Batch some = batch
    while batch.count:
        require(<Py_ssize_t>numbers.size <= most, "a table prints more text than it should")
        some.count = min(batch.count, (1 << 16) // (place.longest + 1) + 1)
        room(numbers, some.count * place.longest)
        if not (place.id_step or place.first_steps[1] != 2 or place.steps[0].length or place.steps[1].length):
            print_numbers(place, some, numbers.data, &numbers.size)
        else:
            fill_shapes(place, some, numbers.data, &numbers.size)
        some.numbers += some.count
        batch.count -= some.count
    return 0


cdef hot_loop print_numbers(Place* place, Batch batch, char* text, size_t* size) noexcept nogil:
    """For the commonest column, whose one shape is a number and nothing else."""
    cdef const int32_t* values = place.slots[0]
    cdef uint32_t placeholder = place.steps.placeholder
    cdef char* out = text + size[0]
    cdef char* end
    cdef Py_ssize_t i
    for i in range(batch.count):
        end = print_number(values[i], placeholder, out)
        batch.cells[batch.numbers[i]] = Cell(out - text, end - out)
        out = end
    place.slots[0] += batch.count
    size[0] = out - text


cdef inline char* after_comma(uint64_t known_number, char* out) noexcept nogil:
    store64(out, known_number << 8 | c",")
    return out + 1 + (known_number >> 56)


cdef hot_loop fill_shapes(Place* place, Batch batch, char* text, size_t* size) noexcept nogil:
    """The first slots stay in registers, since a load of what was lately stored waits for other stores."""
    cdef Place own = place[0]
    cdef const int32_t* first = own.slots[0]
    cdef const int32_t* second = own.slots[1]
    cdef const int32_t* third = own.slots[2]
    cdef const Step* step
    cdef char* out = text + size[0]
    cdef char* start
    cdef NumberList listed
    cdef uint64_t a, b, c
    cdef Py_ssize_t i, id
    for i in range(batch.count):
        id, start = own.id[0], out
        own.id += own.id_step
        listed = own.lists[id]
        if listed.length and (a := known_text(first[0], listed.placeholder)):
            store64(out, a)
            if listed.length == 1:
                out, first = out + (a >> 56), first + 1
            elif b := known_text(second[0], listed.placeholder):
                if listed.length == 2:
                    out, first, second = after_comma(b, out + (a >> 56)), first + 1, second + 1
                elif c := known_text(third[0], listed.placeholder):
                    out = after_comma(c, after_comma(b, out + (a >> 56)))
                    first, second, third = first + 1, second + 1, third + 1
        if out == start:
            step = own.steps + own.first_steps[id]
            if step.placeholder:
                out, first, step = take_step(step, own.text, first[0], out), first + 1, step + 1
            if step.placeholder:
                out, second, step = take_step(step, own.text, second[0], out), second + 1, step + 1
            if step.placeholder:
                out, third, step = take_step(step, own.text, third[0], out), third + 1, step + 1
            out = end_shape(step, own.text, own.slots + 3, out)
        batch.cells[batch.numbers[i]] = Cell(start - text, out - start)
    own.slots[0], own.slots[1], own.slots[2] = first, second, third
    place.id, size[0] = own.id, out - text
