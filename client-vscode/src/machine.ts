/** The computer that the extension runs on. */

import { accessSync, constants, lstatSync, statSync } from "node:fs";
import { homedir } from "node:os";
import type { Machine } from "./discovery";

export const thisMachine: Machine = {
  windows: process.platform === "win32",
  home: homedir(),
  variables: process.env,
  isExecutable(file) {
    try {
      // A Python from the Microsoft Store is a link that can be run but not followed.
      if (this.windows) return !lstatSync(file).isDirectory();
      accessSync(file, constants.X_OK);
      return statSync(file).isFile();
    } catch {
      return false;
    }
  },
};
