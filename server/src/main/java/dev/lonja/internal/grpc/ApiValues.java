package dev.lonja.internal.grpc;

import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.v1.Decimal;
import dev.lonja.v1.Phase;
import dev.lonja.v1.ReasonCode;
import dev.lonja.v1.Side;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** The model's small values as the API's. Each setter is called only if there is a value. */
final class ApiValues {
  static final ApiEnum<dev.lonja.internal.model.Phase, Phase> PHASES =
      new ApiEnum<>(dev.lonja.internal.model.Phase.class, Phase.PHASE_UNSPECIFIED);
  static final ApiEnum<dev.lonja.internal.model.Side, Side> SIDES =
      new ApiEnum<>(dev.lonja.internal.model.Side.class, Side.SIDE_UNSPECIFIED);

  private static final ApiEnum<Reason.Code, ReasonCode> CODES =
      new ApiEnum<>(Reason.Code.class, ReasonCode.REASON_CODE_UNSPECIFIED);

  private ApiValues() {}

  static void price(long price, LongConsumer setter) {
    if (price != Prices.NONE) {
      setter.accept(price);
    }
  }

  static void size(long size, LongConsumer setter) {
    if (size != Sizes.NONE) {
      setter.accept(size);
    }
  }

  static void amount(@Nullable Amount amount, Consumer<Decimal> setter) {
    if (amount != null) {
      setter.accept(
          Decimal.newBuilder()
              .setMantissa(amount.mantissa())
              .setExponent(amount.exponent())
              .build());
    }
  }

  static void reason(@Nullable Reason reason, Consumer<dev.lonja.v1.Reason> setter) {
    if (reason != null) {
      setter.accept(
          dev.lonja.v1.Reason.newBuilder()
              .setCode(CODES.toApi(reason.code()))
              .setText(reason.text())
              .build());
    }
  }

  /** Text, an id or a date; empty for null. */
  static String text(@Nullable Object value) {
    return value == null ? "" : value.toString();
  }
}
