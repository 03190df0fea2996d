import { ServiceError } from "../errors.js";

export const Client = {
  connect(): Promise<never> {
    const remedy = "use the JSON routes of pullstar web";
    return Promise.reject(new ServiceError("CONNECTION_FAILED", `a browser cannot open a Thrift socket; ${remedy}`));
  },
};
