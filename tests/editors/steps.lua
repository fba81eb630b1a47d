-- What a user does in orders.ttl. The messages that they see are left in seen.json.

local PATIENCE = 90000
local seen = {}

local function diagnostics()
  return vim.tbl_map(function(diagnostic)
    return { code = diagnostic.code or diagnostic.user_data.lsp.code, message = diagnostic.message }
  end, vim.diagnostic.get(0))
end

local function wait_for(what, condition)
  assert(vim.wait(PATIENCE, condition, 20), "waited in vain for " .. what .. "\n" .. vim.inspect(diagnostics()))
end

local function see(code, having)
  wait_for(code, function()
    for _, diagnostic in ipairs(diagnostics()) do
      if diagnostic.code == code and diagnostic.message:find(having or "", 1, true) then
        seen[code] = diagnostic.message
        return true
      end
    end
  end)
end

--- Goes to `text`, presses the key of the code actions, and chooses the one whose title holds `title`.
local function act(text, title)
  local before, titles = vim.b.changedtick, nil
  vim.ui.select = function(items, options, choose)
    titles = vim.tbl_map(options.format_item, items)
    for index, offered in ipairs(titles) do
      if offered:find(title, 1, true) then
        return choose(items[index])
      end
    end
  end
  assert(vim.fn.search(text) > 0, "there is no " .. text)
  vim.cmd("normal gra")
  wait_for("the actions at " .. text, function()
    return titles ~= nil
  end)
  wait_for(title .. " among " .. vim.inspect(titles), function()
    return vim.b.changedtick > before
  end)
end

local function steps()
  wait_for("the server", vim.lsp.buf.server_ready or function()
    return #vim.lsp.get_clients({ bufnr = 0 }) > 0
  end)
  act("^ex:order1", "positive example of a new shape")
  act("^ex:order2", "positive example of ex:OrderShape")
  act("^ex:order3", "negative example of ex:OrderShape")
  see("fitting-available", "likeliest")
  act("fit:positive", "smallest")
  wait_for("no diagnostics", function()
    return #diagnostics() == 0
  end)
  vim.cmd("write")
  -- The edit comes after an emoji, which the two sides must count alike.
  vim.cmd("%substitute/ex:delivery3/ex:abort2/")
  see("no-fitting")
  vim.fn.writefile({ vim.json.encode(seen) }, "seen.json")
end

local succeeded, failure = pcall(steps)
io.stderr:write(succeeded and "" or failure)
vim.cmd(succeeded and "quitall!" or "cquit")
