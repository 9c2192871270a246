// The nodes that have joined.
import type { WebSocket } from 'ws';
import { buildName } from '../src/package.js';
import { ControlLink } from '../src/protocol/control-link.js';
import { EXIT } from '../src/protocol/exit-status.js';
import { numericFingerprint } from '../src/protocol/fingerprint.js';
import { type CoordinatorMessage, type Hello, type NodeMessage, nodeMessageSchema } from '../src/protocol/messages.js';

const HELLO_MILLISECONDS = 10000;

export interface Member {
  hello: Hello;
  link: ControlLink<NodeMessage, CoordinatorMessage>;
  /** Where its peers reach it, once it is ready for an assignment. */
  url?: string;
}

export interface MembershipListener {
  /** Returns why the node cannot be taken, if it cannot. */
  onJoin(member: Member): string | undefined;
  onRefused(hello: Hello, reason: string): void;
  onMessage(member: Member, message: NodeMessage): void;
  onLost(member: Member, cause: string): void;
}

export function describeMember({ hello }: Member): string {
  return `${hello.host}, pid ${hello.pid}`;
}

export class Membership {
  /** In the order of joining. */
  readonly members: Member[] = [];
  private readonly identity = { build: buildName(), fingerprint: numericFingerprint() };

  constructor(private readonly listener: MembershipListener) {}

  accept(socket: WebSocket): void {
    let member: Member | undefined;
    const link: Member['link'] = new ControlLink(socket, nodeMessageSchema, {
      onMessage: (message) => {
        if (member) {
          this.listener.onMessage(member, message);
        } else if (message.type === 'hello') {
          member = { hello: message, link };
          this.admit(member);
        } else {
          void link.close();
        }
      },
      onLost: (cause) => {
        if (member && this.remove(member)) {
          this.listener.onLost(member, cause);
        }
      },
    });
    setTimeout(() => member ?? void link.close(), HELLO_MILLISECONDS).unref();
  }

  async dismiss(member: Member, exitStatus: number, message: string): Promise<void> {
    this.remove(member);
    member.link.send({ type: 'dismissed', exitStatus, message });
    await member.link.close();
  }

  async dismissAll(exitStatus: number, message: string): Promise<void> {
    await Promise.all([...this.members].map((member) => this.dismiss(member, exitStatus, message)));
  }

  private admit(member: Member): void {
    this.members.push(member);
    const reason = this.mismatchOf(member.hello) ?? this.listener.onJoin(member);
    if (reason) {
      this.listener.onRefused(member.hello, reason);
      void this.dismiss(member, EXIT.failed, `The coordinator refused this node: ${reason}.`);
    }
  }

  private mismatchOf({ build, fingerprint }: Hello): string | undefined {
    if (build !== this.identity.build) {
      return `it is build ${build}, and the coordinator is build ${this.identity.build}`;
    }
    if (fingerprint !== this.identity.fingerprint) {
      return `its Math functions round differently from the coordinator's; run both on Node ${process.version} and one kind of processor`;
    }
    return undefined;
  }

  private remove(member: Member): boolean {
    const index = this.members.indexOf(member);
    return index >= 0 && this.members.splice(index, 1).length > 0;
  }
}
