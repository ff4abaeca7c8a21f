-- An error that is not a string.
error({ code = 1 })
