-- What exists only on Windows, but that a script may name as long as it does not call it.

Dll = {}
Dll_user = new_opaque({ kind = "cdata" })
Dll_kernel = new_opaque({ kind = "cdata" })
Dll_native = new_opaque({ kind = "cdata" })

---@param name string
function fail_without_windows(name)
  fail("'" .. name .. "' needs Windows")
end

function Console.box() fail_without_windows("console.box") end
function Console.fullscreen() fail_without_windows("console.fullscreen") end
function Console.getCursorInfo() fail_without_windows("console.getCursorInfo") end
function Console.getKey() fail_without_windows("console.getKey") end
function Console.getPos() fail_without_windows("console.getPos") end
function Console.getScreenBufferInfo() fail_without_windows("console.getScreenBufferInfo") end
function Console.getSize() fail_without_windows("console.getSize") end
function Console.getTitle() fail_without_windows("console.getTitle") end
function Console.getWindow() fail_without_windows("console.getWindow") end
function Console.getch() fail_without_windows("console.getch") end
function Console.getche() fail_without_windows("console.getche") end
function Console.kbHit() fail_without_windows("console.kbHit") end
function Console.kbRead() fail_without_windows("console.kbRead") end
function Console.readOutputCharacter() fail_without_windows("console.readOutputCharacter") end
function Console.setCtrlHandlerThread() fail_without_windows("console.setCtrlHandlerThread") end
function Io.appData() fail_without_windows("io.appData") end
function Io.getSpecial() fail_without_windows("io.getSpecial") end
function Io.specialData() fail_without_windows("io.specialData") end
