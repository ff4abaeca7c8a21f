local state, total = { count = 0, name = "" }, 0

total = (total * 31 + 1234) % 1000003
if total % 3 == 0 then
  state.count = state.count + 1
end
state.name = "step 1234 of " .. state.count

print(total .. " " .. state.name)
