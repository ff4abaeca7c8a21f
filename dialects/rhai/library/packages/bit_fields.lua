-- Integers as rows of bits.

function bit_out_of_bounds(at, position)
  local message = "Bit-field index " .. position .. " out of bounds: only 64 bits in bit-field"
  fail(at, "ErrorBitFieldBounds", message, { index = position, length = 64 })
end

function bit_offset(at, position)
  return exact_position(64, position) or bit_out_of_bounds(at, position)
end

function bit_span_of(at, range)
  local start, count = span_of(range, 0)
  if start and type_of(range) == "range=" then
    local last = math.max(range.to, start - 1)
    if last >= 64 then bit_out_of_bounds(at, last) end
  end
  return start, count
end

function get_bit_2(at, x, position)
  if not (is_integer(x) and is_integer(position)) then return missing(at, "get_bit", x, position) end
  return x >> bit_offset(at, position) & 1 == 1
end

function set_bit_3_replaces(at, x, position, is_set)
  if not (is_integer(x) and is_integer(position) and is_boolean(is_set)) then
    return missing(at, "set_bit", x, position, is_set)
  end
  local mask = 1 << bit_offset(at, position)
  return nil, is_set and x | mask or x & ~mask
end

function get_bits_2(at, x, range)
  if not (is_integer(x) and span_of(range)) then return missing(at, "get_bits", x, range) end
  return get_bits_3(at, x, bit_span_of(at, range))
end

function get_bits_3(at, x, start, count)
  if not (is_integer(x) and is_integer(start) and is_integer(count)) then
    return missing(at, "get_bits", x, start, count)
  end
  if count <= 0 then return 0 end
  return x >> bit_offset(at, start) & ~(-1 << count)
end

function set_bits_3_replaces(at, x, range, bits)
  if not (is_integer(x) and span_of(range) and is_integer(bits)) then return missing(at, "set_bits", x, range, bits) end
  local start, count = bit_span_of(at, range)
  return set_bits_4_replaces(at, x, start, count, bits)
end

function set_bits_4_replaces(at, x, start, count, bits)
  if not (is_integer(x) and is_integer(start) and is_integer(count) and is_integer(bits)) then
    return missing(at, "set_bits", x, start, count, bits)
  end
  if count <= 0 then return nil, x end
  local offset = bit_offset(at, start)
  local mask = ~(-1 << count) << offset
  return nil, x & ~mask | bits << offset & mask
end
