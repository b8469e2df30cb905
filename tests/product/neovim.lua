-- Drives Neovim's own client: waits for a finding, mends it, asks for help, and renames a procedure in two files.
local function await(what, test)
  assert(vim.wait(60000, test, 20), "never happened: " .. what)
end

local function drive()
  await("a finding", function() return #vim.diagnostic.get(0) == 1 end)
  local found = vim.diagnostic.get(0)[1]
  vim.api.nvim_buf_set_text(0, found.lnum, found.col, found.end_lnum, found.end_col, { "print" })
  await("no findings", function() return #vim.diagnostic.get(0) == 0 end)

  vim.fn.search("żółw")
  local answers = vim.lsp.buf_request_sync(0, "textDocument/hover", vim.lsp.util.make_position_params(0, "utf-16"), 60000)
  assert(select(2, next(answers)).result.contents.value:find("żółw :n", 1, true), "no help on hover")

  vim.lsp.buf.rename("turtle2")
  await("the new name", function() return vim.fn.getline(2):find("turtle2") ~= nil end)
  vim.cmd("wall")
end

local worked, why = pcall(drive)
if not worked then io.stderr:write(tostring(why)) end
vim.cmd(worked and "qall!" or "cquit")
