// A plugin module: require("numbering").number_lines(0) numbers the lines of the current buffer.
//   koinec emit numbering.rhai --to lua --lua-version jit --extern vim -o lua/numbering.lua

fn number_lines(buffer) {
    let lines = vim.api.nvim_buf_get_lines(buffer, 0, -1, true);
    let numbered = lines.map(|line, index| `${index + 1}. ${line}`);
    vim.api.nvim_buf_set_lines(buffer, 0, -1, true, numbered);
    #{ lines: lines.len, half: lines.len / 2 }
}

#{ number_lines: |buffer| number_lines(buffer) }
