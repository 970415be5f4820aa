/** The gRPC services, and the mapping between the model and {@code lonja.v1}. */
@NullMarked
package dev.lonja.internal.grpc;

import org.jspecify.annotations.NullMarked;
