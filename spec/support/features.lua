-- What the Lua, the system and the build under test have. A spec that needs one has its name as a tag.
local features = {
  integers = _VERSION >= "Lua 5.3", -- of 64 bits, and the operators that came with them
  closing = _VERSION >= "Lua 5.4",
  comparing = _VERSION >= "Lua 5.2", -- a userdata with a number
  reference = _VERSION == "Lua 5.4",
  after_5_1 = _VERSION > "Lua 5.1" or rawget(_G, "jit") ~= nil, -- it can yield in `pcall` and in an iterator
  hosts = os.getenv "PLSAT_HOSTS_HOME" ~= nil,
  slow = os.getenv "PLSAT_SLOW" ~= "no", -- time for specs that take seconds, all of them outside Lua
  posix = package.config:sub(1, 1) == "/",
}
-- Large, but a sum of a few such is still a number.
features.LARGE = features.integers and 288230376151711744 or 2 ^ 48

features.doubles, features.windows = not features.integers, not features.posix

-- Any program can load libplsat.so, unless that needs a sanitizer's runtime.
features.loadable = features.posix and (os.getenv "PLSAT_SANITIZE" or "") == ""

local codecs = os.getenv "PLSAT_CODECS" or "zlib liblzma libbz2"
for packer, library in pairs { gzip = "zlib", xz = "liblzma", bzip2 = "libbz2" } do
  features[packer] = codecs:find(library) ~= nil
end

return features
