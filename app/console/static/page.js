// Talking to the server, and building the page. Users' words only ever go in as text.

export const $ = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const link = (route, fields) => `${route}?${new URLSearchParams(fields)}`;

async function answerOf(request) {
  const response = await request;
  const json = response.headers.get("content-type") === "application/json";
  const body = json ? await response.json() : { error: await response.text() };
  if (!response.ok) throw new Error(body.error);
  return body;
}

export const ask = (route, fields = {}) => answerOf(fetch(link(route, fields)));

export function order(route, fields = {}) {
  const headers = { "Content-Type": "application/json" };
  return answerOf(fetch(route, { method: "POST", headers, body: JSON.stringify(fields) }));
}

/** Shows `text` in an element, or hides the element if there is none. */
export function say(id, text) {
  $(id).textContent = text || "";
  $(id).hidden = !text;
}

/** A handler whose failure is shown to the operator. */
export const acting = (work) => async (event) => {
  event?.preventDefault();
  say("error", "");
  try {
    await work();
  } catch (error) {
    say("error", error.message[0].toUpperCase() + error.message.slice(1));
  }
};

/** Whether the operator agrees to something that will move the real range. */
export function confirmed(text) {
  $("confirm-text").textContent = text;
  $("confirm").returnValue = "";
  $("confirm").showModal();
  return new Promise((resolve) => ($("confirm").onclose = () => resolve($("confirm").returnValue === "yes")));
}

/** The rehearsal's speed, as a request's fields. None is flat out. */
export const pace = () => ($("speed").value ? { speed: Number($("speed").value) } : {});
