/** Errors as the IDL's exceptions, and back. */
import { IndexError, LimitError, OptionError, PatternError, PullstarError, TimeoutError } from "../../ds-lib/errors.js";
import { messageOf, SERVICE_CODES, ServiceError } from "../errors.js";
import { i32, optional, string, struct, type ValueOf } from "./codecs.js";

const FIELDS = { code: string, message: string };

/** The `throws` clause of every call that has one. */
export const THROWS = {
  pattern: optional(struct("BadPattern", { ...FIELDS, position: optional(i32) })),
  request: optional(struct("BadRequest", FIELDS)),
  limit: optional(struct("LimitExceeded", FIELDS)),
  deadline: optional(struct("DeadlineExceeded", FIELDS)),
  unavailable: optional(struct("Unavailable", FIELDS)),
};

type Clause = keyof typeof THROWS;
type Fault = ValueOf<typeof THROWS.pattern>;

export function faultOf(error: unknown): [Clause, Fault] {
  const message = messageOf(error);
  if (!(error instanceof PullstarError)) return ["unavailable", { code: "SERVER_FAULT", message }];
  const { code } = error;
  if (error instanceof PatternError) return ["pattern", { code, message, position: error.position }];
  if (error instanceof OptionError || code === "INDEX_CHANGED") return ["request", { code, message }];
  if (error instanceof LimitError || code.endsWith("_TOO_LARGE")) return ["limit", { code, message }];
  return [error instanceof TimeoutError ? "deadline" : "unavailable", { code, message }];
}

export function errorOf(clause: Clause, { code, message, position = 0 }: Fault): PullstarError {
  const own = SERVICE_CODES.find((each) => each === code);
  if (own !== undefined) return new ServiceError(own, message);
  if (clause === "pattern") return new PatternError(code as PatternError["code"], message, position);
  const type = { request: OptionError, limit: LimitError, deadline: TimeoutError, unavailable: IndexError }[clause];
  return new type(code as never, message);
}
