package io.tidemark.sandbox.campaign;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Makes runs of transactions, each too heavy for the job to sort on the heap. */
final class Backlogs {
  private static final int PAD = 4;
  private static final int PAD_BYTES = 20_000;

  /** Each pads a row, which comes to more than the 32 MiB that the job sorts on the heap. */
  private static final int TRANSACTIONS = 2_000;

  private final ModelTable table;
  private final Editor editor;
  private long pads;

  Backlogs(ModelTable table, Random random) {
    this.table = table;
    this.editor = new Editor(random);
  }

  List<Event> next() {
    List<Event> events = new ArrayList<>();
    for (int i = 0; i < TRANSACTIONS; i++) {
      editor.edit(table);
      table.set(editor.insertOrPick(table), PAD, ++pads + "x".repeat(PAD_BYTES));
      events.add(new Event.Transaction(table.commit()));
    }
    return events;
  }
}
