-- A small Lisp: a reader, and an evaluator that walks the tree with chained environments.

local function read(source)
  local tokens, position = {}, 0
  for token in source:gsub("[()]", " %0 "):gmatch("%S+") do
    tokens[#tokens + 1] = token
  end
  local function form()
    position = position + 1
    local token = tokens[position]
    if token ~= "(" then return tonumber(token) or token end
    local list = {}
    while tokens[position + 1] ~= ")" do
      table.insert(list, form())
    end
    position = position + 1
    return list
  end
  return form()
end

local function lookup(env, name)
  while env do
    local value = env.names[name]
    if value ~= nil then return value end
    env = env.outer
  end
  error("unbound name " .. name)
end

local eval
local special = {}

special["if"] = function(form, env)
  return eval(eval(form[2], env) and form[3] or form[4], env)
end

function special.define(form, env)
  env.names[form[2]] = eval(form[3], env)
end

function special.lambda(form, env)
  return { parameters = form[2], body = form[3], env = env }
end

function special.begin(form, env)
  for i = 2, #form - 1 do eval(form[i], env) end
  return eval(form[#form], env)
end

function eval(form, env)
  local kind = type(form)
  if kind == "number" then return form end
  if kind == "string" then return lookup(env, form) end
  local handler = special[form[1]]
  if handler then return handler(form, env) end
  local callee = eval(form[1], env)
  local arguments = {}
  for i = 2, #form do arguments[i - 1] = eval(form[i], env) end
  if type(callee) == "function" then return callee(arguments[1], arguments[2]) end
  local names = {}
  for i, name in ipairs(callee.parameters) do names[name] = arguments[i] end
  return eval(callee.body, { names = names, outer = callee.env })
end

local EMPTY = {}
local builtins = {
  ["+"] = function(a, b) return a + b end,
  ["-"] = function(a, b) return a - b end,
  ["*"] = function(a, b) return a * b end,
  ["<"] = function(a, b) return a < b end,
  ["="] = function(a, b) return a == b end,
  mod = function(a, b) return a % b end,
  cons = function(a, b) return { a, b } end,
  car = function(pair) return pair[1] end,
  cdr = function(pair) return pair[2] end,
  empty = EMPTY,
  show = function(value) print(value) end,
}

eval(read([[
(begin
  (define fib (lambda (n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2))))))
  (define range (lambda (a b) (if (< a b) (cons a (range (+ a 1) b)) empty)))
  (define map (lambda (f xs) (if (= xs empty) xs (cons (f (car xs)) (map f (cdr xs))))))
  (define keep (lambda (f xs)
    (if (= xs empty) xs (if (f (car xs)) (cons (car xs) (keep f (cdr xs))) (keep f (cdr xs))))))
  (define sum (lambda (xs total) (if (= xs empty) total (sum (cdr xs) (+ total (car xs))))))
  (define primes (lambda (xs)
    (if (= xs empty) xs (cons (car xs) (primes (keep (lambda (n) (< 0 (mod n (car xs)))) (cdr xs)))))))
  (show (fib 24))
  (show (sum (map (lambda (n) (* n n)) (primes (range 2 1800))) 0)))
]]), { names = builtins })
