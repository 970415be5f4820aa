package dev.lonja.internal.grpc;

import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Pairs one of the model's enumerations with the API's by name. The model's {@code UNKNOWN}, and
 * null, are the API's {@code UNSPECIFIED}. A constant that the API lacks fails at class loading.
 */
final class ApiEnum<M extends Enum<M>, A extends Enum<A>> {
  private final Map<M, A> toApi;
  private final A unspecified;

  ApiEnum(Class<M> model, A unspecified) {
    this.unspecified = unspecified;
    String prefix = unspecified.name().replace("UNSPECIFIED", "");
    toApi = new EnumMap<>(model);
    for (M constant : model.getEnumConstants()) {
      boolean unknown = constant.name().equals("UNKNOWN");
      toApi.put(
          constant,
          unknown
              ? unspecified
              : Enum.valueOf(unspecified.getDeclaringClass(), prefix + constant.name()));
    }
  }

  A toApi(@Nullable M constant) {
    return constant == null ? unspecified : Objects.requireNonNull(toApi.get(constant));
  }
}
