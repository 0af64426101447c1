"""Layouts: the distinct orders of keys that INFO or FORMAT takes, and so which cells each column has."""

from libc.stdint cimport uint32_t

from gzdvcf.buffers.bits cimport int_count, ints, new_ints, unzigzag, zeroed_ints, zigzag
from gzdvcf.buffers.buffer cimport append
from gzdvcf.codecs.stream cimport Stream, Support
from gzdvcf.codecs.varint cimport Reader, require, write_number


cdef class Layouts:
    """The distinct layouts of a table, each a list of key numbers.

    A key's number is its place in `keys`. A name that a layout repeats has a key for each time.
    """

    def __cinit__(self, list keys not None):
        self.keys = keys
        self.members = Buffer()
        self.starts = zeroed_ints(1)

    cdef int add(self, const int32_t* members, Py_ssize_t count) except -1:
        append(self.members, members, 4 * count)
        cdef int32_t end = int_count(self.members)
        return append(self.starts, &end, 4)

    def append(self, members):
        cdef Buffer numbers = new_ints(len(members))
        cdef Py_ssize_t i
        for i in range(int_count(numbers)):
            ints(numbers)[i] = members[i]
        self.add(ints(numbers), int_count(numbers))

    def __len__(self):
        return int_count(self.starts) - 1

    def __getitem__(self, int32_t layout):
        if not 0 <= layout < len(self):
            raise IndexError(layout)
        return [members_of(self, layout)[i] for i in range(member_count(self, layout))]

    def pack(self):
        """The layouts as bytes: each is its length, and then the jump to each of its keys.

        Keys mostly follow each other in the order of their numbers, so few jumps are costly.
        """
        cdef Buffer out = Buffer()
        cdef int32_t layout, i, previous
        for layout in range(len(self)):
            write_number(out, member_count(self, layout))
            previous = -1
            for i in range(member_count(self, layout)):
                write_number(out, zigzag(members_of(self, layout)[i] - previous - 1))
                previous = members_of(self, layout)[i]
        return out

    def unpack(self, Reader reader not None, Py_ssize_t count):
        """Add the `count` layouts that `pack` wrote."""
        cdef Py_ssize_t keys = len(self.keys)
        cdef Buffer members = new_ints(keys), last_use = zeroed_ints(keys)
        cdef int32_t layout, i, key, length
        for layout in range(count):
            length, key = reader.number(keys), -1
            require(length > 0, "a layout is empty")
            for i in range(length):
                key += 1 + unzigzag(reader.number(2 * keys))
                require(0 <= key < keys and ints(last_use)[key] <= layout, "a layout has a wrong key")
                ints(members)[i] = key
                ints(last_use)[key] = layout + 1
            self.add(ints(members), length)

    def only_leads(self, int32_t key):
        """Whether the key is first in every layout that has it."""
        cdef Py_ssize_t i, uses = 0
        for i in range(int_count(self.members)):
            uses += ints(self.members)[i] == key
        for i in range(len(self)):
            uses -= members_of(self, i)[0] == key
        return uses == 0

    def cell_total(self, Stream ids not None):
        """How many keys all the rows have together."""
        cdef const int32_t* starts = ints(self.starts)
        cdef const int32_t* layout_of = ints(ids.values)
        cdef Py_ssize_t row, total = 0
        for row in range(ids.support.data.count):
            total += starts[layout_of[row] + 1] - starts[layout_of[row]]
        return total

    def rows_by_key(self, Stream ids not None):
        """For each key, the rows that have it. `ids` gives every row's layout, and is in range."""
        cdef Py_ssize_t keys = len(self.keys), layouts = len(self), rows = ids.support.data.count
        cdef const int32_t* layout_of = ints(ids.values)
        cdef Buffer layout_rows = zeroed_ints(layouts), key_rows = zeroed_ints(keys)
        cdef int32_t row, layout, i, key
        if layouts == 1 and member_count(self, 0) == keys:
            return [ids.support] * keys
        for row in range(rows):
            ints(layout_rows)[layout_of[row]] += 1
        for layout in range(layouts):
            for i in range(member_count(self, layout)):
                ints(key_rows)[members_of(self, layout)[i]] += ints(layout_rows)[layout]

        # Keys that every row has need no work, so the pass over the rows leaves them out.
        cdef Layouts optional = Layouts(self.keys)
        cdef Buffer kept = new_ints(keys), cursors = new_ints(2 * keys), cells
        cdef int32_t** out = <int32_t**>cursors.data
        cdef int32_t count
        for layout in range(layouts):
            count = 0
            for i in range(member_count(self, layout)):
                key = members_of(self, layout)[i]
                if ints(key_rows)[key] < rows:
                    ints(kept)[count] = key
                    count += 1
            optional.add(ints(kept), count)
        supports = []
        for key in range(keys):
            if ints(key_rows)[key] == rows:
                supports.append(ids.support)
            else:
                cells = new_ints(ints(key_rows)[key])
                out[key] = ints(cells)
                supports.append(ids.support.with_cells(cells))
        cdef const int32_t* members
        cdef int32_t k, end = 0
        while end < rows:
            row = end
            while end < rows and layout_of[end] == layout_of[row]:
                end += 1
            members = members_of(optional, layout_of[row])
            for i in range(member_count(optional, layout_of[row])):
                for k in range(end - row):
                    out[members[i]][k] = row + k
                out[members[i]] += end - row
        return supports

    def rows_of_several_keys(self, Stream ids not None):
        """The rows in which a sample could omit a field."""
        if all([member_count(self, layout) > 1 for layout in range(len(self))]):
            return ids.support
        cdef Buffer cells = new_ints(ids.support.data.count)
        cdef int32_t row, count = 0
        for row in range(ids.support.data.count):
            ints(cells)[count] = row
            count += member_count(self, ints(ids.values)[row]) > 1
        cells.size = 4 * count
        return ids.support if count == ids.support.data.count else ids.support.with_cells(cells)

    def omissions(self, Stream ids not None, Stream omitted not None):
        """For each number of fields, the greatest up to it that some sample omits.

        Stored numbers that would leave a sample with no field are refused.
        """
        cdef Py_ssize_t index, lane, lanes = omitted.support.data.lanes
        cdef Buffer greatest = zeroed_ints(len(self.keys))
        cdef const int32_t* counts
        cdef int32_t* met = ints(greatest)
        cdef int32_t row, keys
        for index in range(omitted.support.data.count // lanes):
            row = omitted.support.data.cells[index * lanes] >> omitted.support.data.shift
            counts, keys = ints(omitted.values) + index * lanes, member_count(self, ints(ids.values)[row])
            for lane in range(lanes):
                require(<uint32_t>counts[lane] < <uint32_t>keys, "a sample omits more fields than it has")
                met[counts[lane]] = counts[lane]
        for index in range(1, len(self.keys)):
            met[index] = max(met[index], met[index - 1])
        return greatest

    def most_omitted(self, int32_t key, Buffer omissions not None):
        """For each layout, the most fields that a sample omits and still has the key."""
        cdef Buffer bounds = zeroed_ints(len(self))
        cdef int32_t layout, i, count
        for layout in range(len(self)):
            count = member_count(self, layout)
            for i in range(count):
                if members_of(self, layout)[i] == key:
                    ints(bounds)[layout] = ints(omissions)[count - 1 - i]
        return bounds

    def cells_within(
        self, bytes bounds not None, Stream ids not None, Support rows not None, Stream omitted not None
    ):
        """Of some rows at every lane, the cells that omit no more than the bound for their layout."""
        cdef Support grid = omitted.support
        cdef Py_ssize_t index, at = 0, count = 0, lanes = grid.data.lanes
        cdef Buffer cells = new_ints(rows.data.count * lanes)
        cdef int32_t* out = ints(cells)
        cdef const int32_t* counts
        cdef int32_t layout, first, bound, lane
        for index in range(rows.data.count):
            layout = ints(ids.values)[rows.data.cells[index]]
            first = rows.data.cells[index] << grid.data.shift
            if member_count(self, layout) == 1:
                for lane in range(lanes):
                    out[count + lane] = first + lane
                count += lanes
                continue
            while grid.data.cells[at] != first:
                at += lanes
            counts, bound = ints(omitted.values) + at, (<const int32_t*><char*>bounds)[layout]
            for lane in range(lanes):
                out[count] = first + lane
                count += counts[lane] <= bound
        cells.size = 4 * count
        return grid.with_cells(cells)
