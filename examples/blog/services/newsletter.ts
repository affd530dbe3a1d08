/** A mail service that keeps what it was given in memory. Take it offline to see a run fail. */
export class Newsletter {
  online = true;
  readonly sent: string[] = [];

  /** Whether the message was accepted. */
  async send(subject: string): Promise<boolean> {
    if (this.online) this.sent.push(subject);
    return this.online;
  }
}
