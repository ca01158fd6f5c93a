"""The live site's Python, spoken to as a notebook speaks to it, with no cell drawn on the page."""

import json

import nbformat

START = """async () => {
    await jupyterapp.restored;
    const { sessions } = jupyterapp.serviceManager;
    const kernel = { name: "python" };
    const session = await sessions.startNew({ path: "tests", name: "tests", type: "", kernel });
    window.kernel = session.kernel;
    session.kernel.registerCommTarget("jupyter.widget", () => {}); // no widget is drawn either
    await session.kernel.info;
}"""
RUN = """async ([code, seconds]) => {
    const outputs = [];
    const future = kernel.requestExecute({ code, stop_on_error: false });
    future.onIOPub = ({ header: { msg_type }, content }) => {
        const { transient, ...output } = content;
        if (output.data?.["image/png"]) output.data["image/png"] = "";
        if (["stream", "display_data", "execute_result", "error"].includes(msg_type)) {
            outputs.push({ ...output, output_type: msg_type });
        }
    };
    const late = new Promise((_, fail) => setTimeout(fail, 1000 * seconds, `No end to ${code}`));
    await Promise.race([future.done, late]);
    return JSON.stringify(outputs);
}"""
READ = """async (path) => {
    const { content } = await jupyterapp.serviceManager.contents.get(path, { content: true });
    return JSON.stringify(content);
}"""
CELL_SECONDS = 300


class Kernel:
    def __init__(self, page, address):
        self.page = page
        page.goto(f"{address}live/lab/index.html")
        page.wait_for_function("window.jupyterapp")
        page.evaluate(START)

    def run(self, code):
        """A cell's outputs, as they are first sent."""
        return nbformat.from_dict(json.loads(self.page.evaluate(RUN, [code, CELL_SECONDS])))

    def read(self, name):
        """A notebook as the site hands it to a learner."""
        return nbformat.v4.reads(self.page.evaluate(READ, name))
