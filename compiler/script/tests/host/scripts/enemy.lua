-- luacheck: read globals roll
return function(seconds, heading) return seconds > 0 and heading == "north" and roll(6) == 3 end
