-- Runs busted under this interpreter, from the project's root: lua5.4 spec/support/busted.lua [SPEC]...
package.cpath = (os.getenv "PLSAT_BUILD" or "build") .. "/?.so;" .. package.cpath
package.path = "spec/?.lua;" .. package.path
require "plsat" -- before busted sets each file's modules apart
require "busted.runner" { standalone = false }
