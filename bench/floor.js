// The least that any tool must do: read the JSON files under the given folders, and parse them.
import fs from 'node:fs';

let files = 0;

function read(folder) {
  for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
    const file = `${folder}/${entry.name}`;
    if (entry.isDirectory()) read(file);
    else if (file.endsWith('.json')) {
      files++;
      try {
        JSON.parse(fs.readFileSync(file, 'utf8'));
      } catch {
        // A file with comments is parsed only in part, which can but lower the floor.
      }
    }
  }
}

process.argv.slice(2).forEach(read);
console.log(files);
