import { render } from "preact";
import { App } from "./app.js";
import "./theme.css";
import "./form.css";
import "./results.css";
import "./charts.css";

// The page knows better than the browser when its results are there to be scrolled.
history.scrollRestoration = "manual";
render(<App />, document.body);
