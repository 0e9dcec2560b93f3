// Starts `lfpy lsp`, and starts it again when its command changes.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;
let turn = Promise.resolve();

async function start() {
  const settings = vscode.workspace.getConfiguration("lfpy");
  const command = settings.get("path");
  const server = { command, args: ["lsp", ...settings.get("arguments")] };
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "twelf" }));
  const synchronize = { configurationSection: "lfpy" };
  client = new LanguageClient("lfpy", "lfpy", server, { documentSelector, synchronize });
  try {
    await client.start();
  } catch (error) {
    vscode.window.showErrorMessage(
      `Cannot start ${command} (${error}). Install lfpy, or give its path in the setting lfpy.path.`,
    );
  }
}

async function stop() {
  if (client?.isRunning()) {
    await client.dispose();
  }
}

// One at a time, so that no two servers run at once.
function restart() {
  turn = turn.then(stop).then(start, start);
  return turn;
}

exports.activate = (context) => {
  context.subscriptions.push(
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (["lfpy.path", "lfpy.arguments"].some((name) => change.affectsConfiguration(name))) {
        restart();
      }
    }),
  );
  return restart();
};

exports.deactivate = () => turn.then(stop);
