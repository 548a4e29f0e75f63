-- Returns the list of `item(i)` for each `i` from 1 to `n`.
return function(n, item)
  local items = {}
  for i = 1, n do items[i] = item(i) end
  return items
end
