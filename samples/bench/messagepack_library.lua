-- Packs and unpacks sensor reports with MessagePack (Debian's lua-messagepack).

local mp = require("MessagePack")

local function make_report(id)
  local samples, counters = {}, {}
  for i = 1, 12 do
    samples[i] = (id * i % 1000) / 8 + 0.0625
    counters[i] = (i % 2 == 0 and -1 or 1) * (id * i * i * i % 100000)
  end
  return {
    id = id,
    device = "sensor-" .. id % 50,
    online = id % 7 ~= 0,
    position = { floor = id % 9, room = ("r"):rep(id % 40 + 1) },
    samples = samples,
    counters = counters,
  }
end

local reports = {}
for id = 1, 300 do reports[id] = make_report(id) end

local bytes, total, online = 0, 0, 0
for _ = 1, 60 do
  local messages = {}
  for i, report in ipairs(reports) do
    messages[i] = mp.pack(report)
  end
  local stream = table.concat(messages)
  bytes = bytes + #stream
  for _, report in mp.unpacker(stream) do
    if report.online then online = online + 1 end
    for i, sample in ipairs(report.samples) do
      total = total + sample + report.counters[i]
    end
  end
end
print(string.format("%d bytes, %d online, total %.4f", bytes, online, total))
