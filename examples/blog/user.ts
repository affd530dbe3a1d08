/** Who is calling. It reaches a use case as the trusted `currentUser`, never as input. */
export interface User {
  name: string;
}
