/** Also one from another realm, such as a `vm` context or a frame. */
export function isRegExp(value: unknown): value is RegExp {
  try {
    // The getter throws for anything else.
    return typeof Reflect.get(RegExp.prototype, "source", value) === "string" && value !== RegExp.prototype;
  } catch {
    return false;
  }
}
