package dev.lonja.internal.fanout;

import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Times;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** A hub's extensions, as one. */
final class Extensions implements Extension {
  private Extension[] all = {};

  <T extends Extension> Optional<T> find(Class<T> type) {
    return Arrays.stream(all).filter(type::isInstance).map(type::cast).findFirst();
  }

  <T extends Extension> T get(Class<T> type, Supplier<T> maker) {
    return find(type).orElseGet(() -> add(maker.get()));
  }

  private <T extends Extension> T add(T made) {
    all = Arrays.copyOf(all, all.length + 1);
    all[all.length - 1] = made;
    return made;
  }

  @Override
  public boolean needsBookOf(InstrumentId id) {
    for (Extension extension : all) {
      if (extension.needsBookOf(id)) {
        return true;
      }
    }
    return false;
  }

  @Override
  public void before(Event event, long receivedNs) {
    for (Extension extension : all) {
      extension.before(event, receivedNs);
    }
  }

  @Override
  public void after(long receivedNs) {
    for (Extension extension : all) {
      extension.after(receivedNs);
    }
  }

  @Override
  public void onJoin(Subscriber subscriber, long nowNs) {
    for (Extension extension : all) {
      extension.onJoin(subscriber, nowNs);
    }
  }

  @Override
  public List<Entry> missed(Subscriber subscriber, Cursor cursor, long nowNs) {
    List<Entry> missed = new ArrayList<>();
    for (Extension extension : all) {
      missed.addAll(extension.missed(subscriber, cursor, nowNs));
    }
    return missed;
  }

  @Override
  public void onLeave(Subscriber subscriber) {
    for (Extension extension : all) {
      extension.onLeave(subscriber);
    }
  }

  @Override
  public void onTime(long nowNs) {
    for (Extension extension : all) {
      extension.onTime(nowNs);
    }
  }

  @Override
  public long nextWakeNs() {
    long wakeNs = Times.NEVER;
    for (Extension extension : all) {
      wakeNs = Math.min(wakeNs, extension.nextWakeNs());
    }
    return wakeNs;
  }
}
