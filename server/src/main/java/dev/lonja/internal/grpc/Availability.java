package dev.lonja.internal.grpc;

import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.runtime.Placement;
import dev.lonja.v1.MarketDataServiceGrpc;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;

/** Sends callers elsewhere while this node cannot serve current data. It still tells its status. */
record Availability(Placement placement) implements ServerInterceptor {
  @Override
  public <Q, R> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
    MethodDescriptor<Q, R> method = call.getMethodDescriptor();
    Refusal refusal = placement.refusal();
    if (refusal == null
        || !MarketDataServiceGrpc.SERVICE_NAME.equals(method.getServiceName())
        || method
            .getFullMethodName()
            .equals(MarketDataServiceGrpc.getListFeedsMethod().getFullMethodName())) {
      return next.startCall(call, headers);
    }
    call.close(Replies.statusOf(refusal), new Metadata());
    return new ServerCall.Listener<>() {};
  }
}
