package dev.lonja.internal.grpc;

import static dev.lonja.internal.grpc.ApiValues.amount;
import static dev.lonja.internal.grpc.ApiValues.price;
import static dev.lonja.internal.grpc.ApiValues.text;

import dev.lonja.internal.model.Instrument;
import dev.lonja.v1.InstrumentKind;
import dev.lonja.v1.Leg;
import dev.lonja.v1.Listing;
import dev.lonja.v1.OptionRight;
import dev.lonja.v1.Quotation;

/** Definitions as the API gives them. */
public final class ApiInstruments {
  static final ApiEnum<Instrument.Kind, InstrumentKind> KINDS =
      new ApiEnum<>(Instrument.Kind.class, InstrumentKind.INSTRUMENT_KIND_UNSPECIFIED);

  private static final ApiEnum<Instrument.Listing, Listing> LISTINGS =
      new ApiEnum<>(Instrument.Listing.class, Listing.LISTING_UNSPECIFIED);
  private static final ApiEnum<Instrument.Right, OptionRight> RIGHTS =
      new ApiEnum<>(Instrument.Right.class, OptionRight.OPTION_RIGHT_UNSPECIFIED);
  private static final ApiEnum<Instrument.Quotation, Quotation> QUOTATIONS =
      new ApiEnum<>(Instrument.Quotation.class, Quotation.QUOTATION_UNSPECIFIED);

  private ApiInstruments() {}

  public static dev.lonja.v1.Instrument of(Instrument from) {
    var to =
        dev.lonja.v1.Instrument.newBuilder()
            .setId(from.instrument().toString())
            .setMarket(from.instrument().market())
            .setSymbol(from.instrument().symbol())
            .setListing(LISTINGS.toApi(from.listing()))
            .setKind(KINDS.toApi(from.kind()))
            .setDescription(text(from.description()))
            .setRoot(text(from.root()))
            .setUnderlying(text(from.underlying()))
            .setIsin(text(from.isin()))
            .setCfi(text(from.cfi()))
            .setCurrency(text(from.currency()))
            .setMaturity(text(from.maturity()))
            .setExpiry(text(from.expiry()))
            .setLastTradingDay(text(from.lastTradingDay()))
            .setRight(RIGHTS.toApi(from.right()))
            .setQuotation(QUOTATIONS.toApi(from.quotation()))
            .setSizeScale(from.sizeScale())
            .putAllDetails(from.details());
    price(from.strike(), to::setStrikeNanos);
    price(from.tick(), to::setTickNanos);
    amount(from.multiplier(), to::setMultiplier);
    from.legs().forEach(leg -> to.addLegs(leg(leg)));
    return to.build();
  }

  private static Leg leg(Instrument.Leg from) {
    var to =
        Leg.newBuilder()
            .setInstrument(from.instrument().toString())
            .setSide(ApiValues.SIDES.toApi(from.side()));
    amount(from.ratio(), to::setRatio);
    price(from.price(), to::setPriceNanos);
    return to.build();
  }
}
