package dev.lonja.internal.export;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Times;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.conf.ParquetConfiguration;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.api.WriteSupport;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.LocalOutputFile;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.io.api.RecordConsumer;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.parquet.schema.Types;
import org.jspecify.annotations.Nullable;

/**
 * A table as a Parquet file. The few Hadoop classes that it names are parquet-floor's stand-ins.
 */
public final class ParquetSheet implements Sheet {
  /** A group of rows is all that is held in memory. */
  private static final long GROUP_BYTES = 16 << 20;

  private static final int DECIMAL_DIGITS = 38;
  private static final int DECIMAL_BYTES = 16;

  private final ParquetWriter<Row> writer;

  public ParquetSheet(List<Column> columns, Path file) throws IOException {
    writer =
        new Builder(columns, file)
            .withWriteMode(ParquetFileWriter.Mode.OVERWRITE)
            .withCompressionCodec(CompressionCodecName.ZSTD)
            .withRowGroupSize(GROUP_BYTES)
            .build();
  }

  @Override
  public void add(Row row) throws IOException {
    writer.write(row);
  }

  @Override
  public void close() throws IOException {
    writer.close();
  }

  private static Type typeOf(Column column) {
    var type =
        switch (column.type()) {
          case TEXT ->
              Types.optional(PrimitiveTypeName.BINARY).as(LogicalTypeAnnotation.stringType());
          case INTEGER -> Types.optional(PrimitiveTypeName.INT64);
          case DECIMAL ->
              Types.optional(PrimitiveTypeName.FIXED_LEN_BYTE_ARRAY)
                  .length(DECIMAL_BYTES)
                  .as(LogicalTypeAnnotation.decimalType(Prices.SCALE, DECIMAL_DIGITS));
          case TIME ->
              Types.optional(PrimitiveTypeName.INT64)
                  .as(
                      LogicalTypeAnnotation.timestampType(
                          true, LogicalTypeAnnotation.TimeUnit.NANOS));
          case DATE -> Types.optional(PrimitiveTypeName.INT32).as(LogicalTypeAnnotation.dateType());
          case FLAG -> Types.optional(PrimitiveTypeName.BOOLEAN);
        };
    return type.named(column.name());
  }

  private static Binary digitsOf(BigDecimal value, Column column) {
    if (value.scale() > Prices.SCALE
        || value.precision() - value.scale() > DECIMAL_DIGITS - Prices.SCALE) {
      throw new ArithmeticException(
          "the %s %s does not fit DECIMAL(38,9): export CSV or JSON lines instead"
              .formatted(column.name(), value));
    }
    byte[] digits = value.setScale(Prices.SCALE).unscaledValue().toByteArray();
    byte[] padded = new byte[DECIMAL_BYTES];
    Arrays.fill(padded, (byte) (value.signum() < 0 ? -1 : 0));
    System.arraycopy(digits, 0, padded, DECIMAL_BYTES - digits.length, digits.length);
    return Binary.fromConstantByteArray(padded);
  }

  private static final class Builder extends ParquetWriter.Builder<Row, Builder> {
    private final List<Column> columns;

    Builder(List<Column> columns, Path file) {
      super(new LocalOutputFile(file));
      this.columns = columns;
    }

    @Override
    protected Builder self() {
      return this;
    }

    @Override
    @SuppressWarnings("deprecation") // It is abstract, too.
    protected WriteSupport<Row> getWriteSupport(Configuration unused) {
      return new Cells(columns);
    }

    @Override
    protected WriteSupport<Row> getWriteSupport(ParquetConfiguration unused) {
      return new Cells(columns);
    }
  }

  private static final class Cells extends WriteSupport<Row> {
    private final List<Column> columns;
    private @Nullable RecordConsumer consumer;

    Cells(List<Column> columns) {
      this.columns = columns;
    }

    @Override
    @SuppressWarnings("deprecation") // It is abstract, too.
    public WriteContext init(Configuration unused) {
      return context();
    }

    @Override
    public WriteContext init(ParquetConfiguration unused) {
      return context();
    }

    @Override
    public void prepareForWrite(RecordConsumer next) {
      consumer = next;
    }

    @Override
    public void write(Row row) {
      RecordConsumer out = requireNonNull(consumer);
      out.startMessage();
      for (int i = 0; i < columns.size(); i++) {
        Column column = columns.get(i);
        Object cell = column.cell().apply(row);
        if (cell != null) {
          out.startField(column.name(), i);
          switch (column.type()) {
            case TEXT -> out.addBinary(Binary.fromString((String) cell));
            case INTEGER -> out.addLong((Long) cell);
            case DECIMAL -> out.addBinary(digitsOf((BigDecimal) cell, column));
            case TIME -> out.addLong(Times.of((Instant) cell));
            case DATE -> out.addInteger((int) ((LocalDate) cell).toEpochDay());
            case FLAG -> out.addBoolean((Boolean) cell);
          }
          out.endField(column.name(), i);
        }
      }
      out.endMessage();
    }

    private WriteContext context() {
      List<Type> fields = columns.stream().map(ParquetSheet::typeOf).toList();
      return new WriteContext(new MessageType("lonja", fields), Map.of());
    }
  }
}
