// Starts `epidsl lsp`, and tells it when a spec or a table changes on disk.
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = async (context) => {
  const command = vscode.workspace.getConfiguration("epidsl").get("path");
  const fileEvents = vscode.workspace.createFileSystemWatcher("**/*.{epi,csv,tsv,txt,xlsx}");
  context.subscriptions.push(fileEvents);
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "epi" }));
  client = new LanguageClient("epidsl", { command, args: ["lsp"] }, { documentSelector, synchronize: { fileEvents } });
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage(`Cannot run "${command} lsp". Give the program's path in the setting epidsl.path.`);
  }
};

exports.deactivate = () => (client?.isRunning() ? client.stop() : undefined);
