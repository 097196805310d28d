// The dashboard. All its state is in model/, as signals, and views/ shows it. picture/ draws meshes, in workers.
import { render } from "preact";
import { App } from "./views/app";

render(<App />, document.body);
