package dev.lonja.internal.meffgate;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.Times;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Security List (y) and Security List Update Report (BK). */
final class Definitions {
  private final EventSink sink;
  private final MeffGateContracts contracts;
  private final Statuses statuses;

  Definitions(EventSink sink, MeffGateContracts contracts, Statuses statuses) {
    this.sink = sink;
    this.contracts = contracts;
    this.statuses = statuses;
  }

  void read(FixMessage message) {
    boolean deletes = message.find(980) && message.code() == 'D';
    Groups.check(message, 454, 455, 864, 865, 232, 233, 555, 600, 711, 311);
    Groups.check(message, 457, 458, 1483, 1484, 1201, 1223, 1236, 1222);
    Map<String, String> common = new HashMap<>();
    List<Definition> blocks = new ArrayList<>();
    long declared = -1;
    int found = 0;
    while (message.next()) {
      String name = FieldNames.OF_DEFINITION.get(message.tag());
      if (message.tag() == 146) {
        declared = message.number();
      } else if (message.tag() == 55) {
        found++;
        if (!message.is(MeffGateContracts.NO_SYMBOL)) {
          blocks.add(new Definition(contracts.obtain(message), contracts));
        }
      } else if (!blocks.isEmpty()) {
        blocks.get(blocks.size() - 1).read(message);
      } else if (name != null) {
        common.put(name, message.text());
      }
    }
    FixMessage.checkCount(146, declared < 0 ? found : declared, found);
    for (Definition block : blocks) {
      block.keep(common);
      if (deletes) {
        sink.publish(block.build(Instrument.Listing.DELETED));
      } else {
        define(block);
      }
    }
    if (deletes) {
      contracts.removeAll(message);
    }
  }

  private void define(Definition block) {
    MeffGateContract contract = block.contract;
    boolean wasStrategy = contract.isStrategy();
    Instrument definition = block.build(Instrument.Listing.LISTED);
    contract.definition = definition;
    contract.listed = true;
    contract.mode = block.mode != null ? block.mode : contract.mode;
    sink.publish(definition);
    statuses.refresh(contract, Times.NONE);
    if (contract.hasBook() && wasStrategy != contract.isStrategy()) {
      contracts.publish(contract, null, null);
    }
  }
}
