package dev.lonja.internal.grpc;

import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.MemoryBudget;
import dev.lonja.internal.fanout.Topics;
import dev.lonja.internal.history.History;

/** What one question works with: on a query worker, or on the thread of a past moment's hub. */
interface Query {
  /** The instruments. A pass over them calls {@link #step} for each. */
  Topics topics();

  MemoryBudget.Account account();

  /** Marks a little work as done. It may rest, and it throws once the call has ended. */
  void step();

  /** Runs a short step on the hub's thread, where all state stands at one sequence number. */
  <T> T onHub(History.Question<T> step);

  /** For a hub that the calling thread owns. */
  record OfOwnHub(Hub hub, long nowNs, MemoryBudget.Account account) implements Query {
    @Override
    public Topics topics() {
      return hub.topics().pacedBy(this::step);
    }

    @Override
    public void step() {
      account.requireOpen();
    }

    @Override
    public <T> T onHub(History.Question<T> step) {
      return step.ask(hub, nowNs);
    }
  }
}
