-- lfpy's language server in Neovim. Copy this file to ~/.config/nvim/plugin/.

-- Neovim asks for inlay hints only after `:lua vim.lsp.inlay_hint.enable()`.
local config = { name = "lfpy", cmd = { "lfpy", "lsp" }, init_options = { inlayHints = true } }
local client

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = { "*.elf", "*.thm", "*.quy", "sources.cfg" },
  command = "setlocal filetype=twelf",
})

-- The server's colours go on top of these, but only from Neovim 0.9 on.
local syntax = [=[
  syntax iskeyword 33,35-36,38-39,42-45,47-57,59-90,92,94-122,124,126,128-255
  syntax keyword twelfKeyword type
  syntax match twelfOperator /\<\%(->\|<-\|=\)\>/
  syntax match twelfVariable /\<\%(\u\|_\k\)\k*/
  syntax match twelfDeclared /^[^][(){}:.%" \t]\+\ze\%(\s*:\|\s\+=\s\)/
  syntax match twelfString /"[^"]*"/
  syntax match twelfKeyword /%\a\+/
  syntax match twelfComment /%\%([ \t%].*\)\=$/
  syntax region twelfBlockComment start=/%{/ end=/}%/ contains=twelfBlockComment
  syntax region twelfComment start=/%\./ end=/\%$/
  syntax sync fromstart
  highlight default link twelfKeyword Keyword
  highlight default link twelfOperator Operator
  highlight default link twelfVariable Identifier
  highlight default link twelfDeclared Function
  highlight default link twelfString String
  highlight default link twelfComment Comment
  highlight default link twelfBlockComment Comment
]=]

vim.api.nvim_create_autocmd("Syntax", {
  pattern = "twelf",
  callback = function()
    vim.cmd(syntax)
    if vim.lsp.semantic_tokens then -- The default scheme shows variables as plain text.
      vim.cmd("highlight default link @lsp.type.variable.twelf Identifier")
    end
  end,
})

vim.api.nvim_create_autocmd("FileType", {
  pattern = "twelf",
  callback = function()
    vim.bo.commentstring = "%% %s"
    vim.bo.comments = "b:%%,b:%" -- By default `gq` would take the `%` of a directive for one.
    vim.opt_local.iskeyword:append({ "-", "/", "'" })
    -- One server serves all buffers, and finds each file's sources.cfg by itself.
    if vim.lsp.start then
      vim.lsp.start(config, {
        reuse_client = function(other)
          return other.name == config.name
        end,
      })
    else -- Neovim 0.7
      client = client or vim.lsp.start_client(config)
      vim.lsp.buf_attach_client(0, client)
      vim.bo.omnifunc = "v:lua.vim.lsp.omnifunc"
    end
  end,
})
