// Allows ARGV[0] requests in each window of ARGV[1] seconds, and gives how many are left.
//   koinec emit rate_limit.rhai --to lua --lua-version 5.1 --extern redis --extern KEYS --extern ARGV

let key = KEYS[0];
let limit = parse_int(ARGV[0]);

let used = redis.pcall("INCR", key);
if used == 1 { redis.pcall("EXPIRE", key, ARGV[1]); }
if used > limit { throw `over the limit of ${limit}`; }

redis.pcall("SET", key + ":percent", `${used * 100 / limit}`);
limit - used
