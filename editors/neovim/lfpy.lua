-- lfpy's language server in Neovim. Copy this file to ~/.config/nvim/plugin/.

local config = { name = "lfpy", cmd = { "lfpy", "lsp" } }
local client

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = { "*.elf", "*.thm", "*.quy", "sources.cfg" },
  command = "setlocal filetype=twelf",
})

vim.api.nvim_create_autocmd("FileType", {
  pattern = "twelf",
  callback = function()
    vim.bo.commentstring = "%% %s"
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
