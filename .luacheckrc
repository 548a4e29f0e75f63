std = "lua54"
max_line_length = 120
exclude_files = { "build*" }
files["spec/*_spec.lua"] = { std = "+busted" }
-- The compiled-in scripts run in states that have no library at all.
files["lua/plsat/"] = { std = "none" }
-- Definitions have parameters but no bodies.
files["lua/plsat.d.lua"] = { unused_args = false, ignore = { "241" } }
files["src/binding/pausing.lua"] = { std = "none" }
files["examples/love/"] = { std = "luajit", globals = { "love" } }
files["examples/host/rules.lua"] = { read_globals = { "plsat" } }
