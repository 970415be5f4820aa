<?xml version="1.0" encoding="UTF-8"?>
<!--
  The one schema of events. The log, the journal and the cluster all carry these records.

  Journals store them, so the schema may only grow, in these ways:
  - A new FigureCode needs nothing more. An older release ignores that figure.
  - A new fixed field goes at the end of its block, with sinceVersion and a higher version of the
    schema. An older release ignores it. A level of a book keeps its three fields.
  - Any other new constant, and a new body, gets a new number. An older release refuses such a
    record, so also raise the journal's format and the cluster's oldest reader.
  A message never gets another group or text, because an older release could not find what follows.

  Each constant has the name of its constant in dev.lonja.internal.model. An empty text is no text.
-->
<sbe:messageSchema xmlns:sbe="http://fixprotocol.io/2016/sbe"
                   package="dev.lonja.internal.schema" id="1" version="0" byteOrder="littleEndian">
  <types>
    <composite name="messageHeader">
      <type name="blockLength" primitiveType="uint16"/>
      <type name="templateId" primitiveType="uint16"/>
      <type name="schemaId" primitiveType="uint16"/>
      <type name="version" primitiveType="uint16"/>
    </composite>
    <composite name="groupSizeEncoding">
      <type name="blockLength" primitiveType="uint16"/>
      <type name="numInGroup" primitiveType="uint32" maxValue="16777216"/>
    </composite>
    <composite name="Text">
      <type name="length" primitiveType="uint32" maxValue="1073741824"/>
      <type name="varData" primitiveType="uint8" length="0" characterEncoding="UTF-8"/>
    </composite>
    <composite name="Decimal" description="mantissa x 10^exponent. A null exponent is no amount.">
      <type name="mantissa" primitiveType="int64"/>
      <type name="exponent" primitiveType="int32"/>
    </composite>
    <type name="Date" primitiveType="int32" description="Days since 1970. Null is no date."/>
    <set name="RecordFlags" encodingType="uint8">
      <choice name="ofInstrument" description="The subject is an instrument, not a market">0</choice>
      <choice name="opensTopic" description="The first record of the subject under its number">1</choice>
      <choice name="retained" description="The record is also in the ring of facts">2</choice>
      <choice name="urgent" description="The record must not wait for an interval">3</choice>
    </set>
    <enum name="RecordType" encodingType="uint8" description="Which body follows the envelope">
      <validValue name="INSTRUMENT">0</validValue>
      <validValue name="BOOK">1</validValue>
      <validValue name="STATISTICS">2</validValue>
      <validValue name="STATUS">3</validValue>
      <validValue name="FEED">4</validValue>
      <validValue name="SESSION">5</validValue>
      <validValue name="TRADE">6</validValue>
      <validValue name="TRADE_CANCEL">7</validValue>
      <validValue name="NEWS">8</validValue>
      <validValue name="RFQ">9</validValue>
      <validValue name="BAR">10</validValue>
      <validValue name="GAP">11</validValue>
      <validValue name="BOOKS_VOIDED">12</validValue>
      <validValue name="TRADE_RECAP">13</validValue>
      <validValue name="PUBLISHED_EARLIER">14</validValue>
    </enum>
    <enum name="BookStateCode" encodingType="uint8" description="How far a book can be trusted">
      <validValue name="LIVE">0</validValue>
      <validValue name="RECOVERING">1</validValue>
      <validValue name="STALE">2</validValue>
    </enum>
    <enum name="PhaseCode" encodingType="uint8" description="The trading phase">
      <validValue name="UNKNOWN">0</validValue>
      <validValue name="PRE_OPEN">1</validValue>
      <validValue name="AUCTION">2</validValue>
      <validValue name="TRADING">3</validValue>
      <validValue name="HALTED">4</validValue>
      <validValue name="CLOSED">5</validValue>
    </enum>
    <enum name="ReasonCode" encodingType="uint8" description="Why a book or a feed is in its state, or why something was missed">
      <validValue name="CONNECTING">0</validValue>
      <validValue name="DISCONNECTED">1</validValue>
      <validValue name="LOGON_REFUSED">2</validValue>
      <validValue name="REQUEST_REFUSED">3</validValue>
      <validValue name="SILENCE">4</validValue>
      <validValue name="SEQUENCE_GAP">5</validValue>
      <validValue name="NEW_SESSION">6</validValue>
      <validValue name="BAD_MESSAGE">7</validValue>
      <validValue name="AWAITING_REFRESH">8</validValue>
      <validValue name="VENUE_LINK_DOWN">9</validValue>
      <validValue name="MARKET_CLOSED">10</validValue>
      <validValue name="OPERATOR">11</validValue>
      <validValue name="SHUTDOWN">12</validValue>
      <validValue name="INTERNAL_ERROR">13</validValue>
      <validValue name="UNEXPLAINED_VOLUME">14</validValue>
      <validValue name="SOURCE_SWITCH">15</validValue>
      <validValue name="SLOW_READER">16</validValue>
      <validValue name="CURSOR_EXPIRED">17</validValue>
      <validValue name="INSTRUMENT_ENDED">18</validValue>
      <validValue name="LIMIT">19</validValue>
      <validValue name="NOT_PRICEABLE">20</validValue>
      <validValue name="NOT_RECORDED">21</validValue>
      <validValue name="REMOVED">22</validValue>
    </enum>
    <enum name="FigureCode" encodingType="uint8" description="One statistic of a trading day">
      <validValue name="OPEN">0</validValue>
      <validValue name="HIGH">1</validValue>
      <validValue name="LOW">2</validValue>
      <validValue name="LAST">3</validValue>
      <validValue name="LAST_SIZE">4</validValue>
      <validValue name="VWAP">5</validValue>
      <validValue name="AUCTION_PRICE">6</validValue>
      <validValue name="CLOSE">7</validValue>
      <validValue name="SETTLEMENT">8</validValue>
      <validValue name="PREVIOUS_SETTLEMENT">9</validValue>
      <validValue name="HIGH_BID">10</validValue>
      <validValue name="LOW_ASK">11</validValue>
      <validValue name="VOLUME">12</validValue>
      <validValue name="OPEN_INTEREST">13</validValue>
    </enum>
    <enum name="FeedStateCode" encodingType="uint8" description="The health of a feed">
      <validValue name="CONNECTING">0</validValue>
      <validValue name="RECOVERING">1</validValue>
      <validValue name="LIVE">2</validValue>
      <validValue name="DOWN">3</validValue>
      <validValue name="CLOSED">4</validValue>
      <validValue name="DISABLED">5</validValue>
    </enum>
    <enum name="SideCode" encodingType="uint8" description="The side of an order, a leg or a request">
      <validValue name="BUY">0</validValue>
      <validValue name="SELL">1</validValue>
    </enum>
    <enum name="TradeKindCode" encodingType="uint8" description="How a trade came about">
      <validValue name="UNKNOWN">0</validValue>
      <validValue name="BOOK">1</validValue>
      <validValue name="AUCTION">2</validValue>
      <validValue name="BLOCK">3</validValue>
      <validValue name="STRATEGY">4</validValue>
      <validValue name="LEG">5</validValue>
    </enum>
    <enum name="ListingCode" encodingType="uint8" description="Whether a contract still exists">
      <validValue name="LISTED">0</validValue>
      <validValue name="EXPIRED">1</validValue>
      <validValue name="DELETED">2</validValue>
    </enum>
    <enum name="InstrumentKindCode" encodingType="uint8" description="The kind of contract">
      <validValue name="OTHER">0</validValue>
      <validValue name="FUTURE">1</validValue>
      <validValue name="OPTION">2</validValue>
      <validValue name="SWAP">3</validValue>
      <validValue name="STRATEGY">4</validValue>
    </enum>
    <enum name="RightCode" encodingType="uint8" description="What an option gives the right to do">
      <validValue name="CALL">0</validValue>
      <validValue name="PUT">1</validValue>
    </enum>
    <enum name="QuotationCode" encodingType="uint8" description="What the numbers in a book are">
      <validValue name="PRICE">0</validValue>
      <validValue name="RATE">1</validValue>
    </enum>
    <enum name="UrgencyCode" encodingType="uint8" description="How urgent news is">
      <validValue name="NORMAL">0</validValue>
      <validValue name="FLASH">1</validValue>
      <validValue name="BACKGROUND">2</validValue>
    </enum>
    <enum name="RfqActionCode" encodingType="uint8" description="What happened to a request for quote">
      <validValue name="NEW">0</validValue>
      <validValue name="REPLACE">1</validValue>
      <validValue name="CANCEL">2</validValue>
      <validValue name="QUOTES">3</validValue>
    </enum>
    <enum name="RecapBasisCode" encodingType="uint8" description="How a recap follows the recap before">
      <validValue name="SNAPSHOT">0</validValue>
      <validValue name="BASELINE">1</validValue>
      <validValue name="UPDATE">2</validValue>
      <validValue name="NEW_SESSION">3</validValue>
      <validValue name="REPORT">4</validValue>
    </enum>
  </types>

  <sbe:message name="Envelope" id="1" description="Begins every record. One of the other messages follows it.">
    <field name="recordLength" id="1" type="int32" description="The bytes of the whole record"/>
    <field name="type" id="2" type="RecordType"/>
    <field name="flags" id="3" type="RecordFlags"/>
    <field name="changedLevel" id="4" type="uint16" description="For a book, the first level that differs from the book before"/>
    <field name="seq" id="5" type="int64" description="Rises within a run"/>
    <field name="receivedNs" id="6" type="int64"/>
    <field name="run" id="7" type="int32" description="Rises with each start of a server. With seq, it orders all records of a journal."/>
    <field name="topic" id="8" type="int32" description="The dense number of the subject within a run, or -1"/>
    <field name="owner" id="9" type="int64" description="The number of the only stream that gets the record, or 0"/>
    <field name="barIntervalNs" id="10" type="int64" description="The interval of the only streams that get the record, or 0"/>
    <field name="venueSession" id="11" type="int64" description="With venueNumber, the position of the message in the terms of its venue"/>
    <field name="venueNumber" id="12" type="int64" description="0 if the position is unknown"/>
    <field name="sizeScale" id="13" type="uint8"/>
    <data name="subject" id="14" type="Text" description="The id of an instrument, or else a market"/>
    <data name="source" id="15" type="Text" description="The name of a feed"/>
  </sbe:message>

  <sbe:message name="BookBody" id="2" description="Both sides of a book">
    <field name="timeNs" id="1" type="int64"/>
    <field name="state" id="2" type="BookStateCode"/>
    <field name="phase" id="3" type="PhaseCode"/>
    <field name="reasonCode" id="4" type="ReasonCode"/>
    <field name="crossed" id="5" type="uint8"/>
    <field name="composed" id="6" type="uint8"/>
    <group name="bids" id="7">
      <field name="price" id="8" type="int64"/>
      <field name="size" id="9" type="int64"/>
      <field name="orders" id="10" type="int64"/>
    </group>
    <group name="asks" id="11">
      <field name="price" id="12" type="int64"/>
      <field name="size" id="13" type="int64"/>
      <field name="orders" id="14" type="int64"/>
    </group>
    <group name="parts" id="15">
      <field name="state" id="16" type="BookStateCode"/>
      <field name="phase" id="17" type="PhaseCode"/>
      <field name="reasonCode" id="18" type="ReasonCode"/>
      <group name="bids" id="19">
        <field name="price" id="20" type="int64"/>
        <field name="size" id="21" type="int64"/>
        <field name="orders" id="22" type="int64"/>
      </group>
      <group name="asks" id="23">
        <field name="price" id="24" type="int64"/>
        <field name="size" id="25" type="int64"/>
        <field name="orders" id="26" type="int64"/>
      </group>
      <data name="instrument" id="27" type="Text"/>
      <data name="reasonText" id="28" type="Text"/>
    </group>
    <data name="reasonText" id="29" type="Text"/>
  </sbe:message>

  <sbe:message name="TradeBody" id="3" description="A trade">
    <field name="timeNs" id="1" type="int64"/>
    <field name="reportedNs" id="2" type="int64"/>
    <field name="tradingDay" id="3" type="Date"/>
    <field name="price" id="4" type="int64"/>
    <field name="size" id="5" type="int64"/>
    <field name="sessionVolume" id="6" type="int64"/>
    <field name="kind" id="7" type="TradeKindCode"/>
    <field name="aggressor" id="8" type="SideCode"/>
    <field name="countsForVolume" id="9" type="uint8"/>
    <field name="setsLast" id="10" type="uint8"/>
    <field name="derived" id="11" type="uint8"/>
    <field name="amount" id="12" type="Decimal"/>
    <group name="details" id="13">
      <data name="name" id="14" type="Text"/>
      <data name="text" id="15" type="Text"/>
    </group>
    <data name="id" id="16" type="Text"/>
    <data name="venueId" id="17" type="Text"/>
    <data name="corrects" id="18" type="Text"/>
    <data name="parent" id="19" type="Text"/>
  </sbe:message>

  <sbe:message name="TradeCancelBody" id="4" description="The withdrawal of a trade">
    <field name="timeNs" id="1" type="int64"/>
    <field name="tradingDay" id="2" type="Date"/>
    <field name="price" id="3" type="int64"/>
    <field name="size" id="4" type="int64"/>
    <group name="details" id="5">
      <data name="name" id="6" type="Text"/>
      <data name="text" id="7" type="Text"/>
    </group>
    <data name="id" id="8" type="Text"/>
    <data name="venueId" id="9" type="Text"/>
  </sbe:message>

  <sbe:message name="StatisticsBody" id="5" description="The figures of a trading day that are known">
    <field name="timeNs" id="1" type="int64"/>
    <field name="tradingDay" id="2" type="Date"/>
    <field name="turnover" id="3" type="Decimal"/>
    <group name="figures" id="4">
      <field name="figure" id="5" type="FigureCode"/>
      <field name="value" id="6" type="int64"/>
    </group>
    <group name="details" id="7">
      <data name="name" id="8" type="Text"/>
      <data name="text" id="9" type="Text"/>
    </group>
  </sbe:message>

  <sbe:message name="StatusBody" id="6" description="The phase and the price limits of an instrument">
    <field name="timeNs" id="1" type="int64"/>
    <field name="phase" id="2" type="PhaseCode"/>
    <field name="lowLimit" id="3" type="int64"/>
    <field name="highLimit" id="4" type="int64"/>
    <group name="details" id="5">
      <data name="name" id="6" type="Text"/>
      <data name="text" id="7" type="Text"/>
    </group>
  </sbe:message>

  <sbe:message name="InstrumentBody" id="7" description="The definition of a contract">
    <field name="listing" id="1" type="ListingCode"/>
    <field name="kind" id="2" type="InstrumentKindCode"/>
    <field name="expiry" id="3" type="Date"/>
    <field name="lastTradingDay" id="4" type="Date"/>
    <field name="right" id="5" type="RightCode"/>
    <field name="strike" id="6" type="int64"/>
    <field name="tick" id="7" type="int64"/>
    <field name="multiplier" id="8" type="Decimal"/>
    <field name="quotation" id="9" type="QuotationCode"/>
    <field name="sizeScale" id="10" type="uint8"/>
    <group name="legs" id="11">
      <field name="side" id="12" type="SideCode"/>
      <field name="ratio" id="13" type="Decimal"/>
      <field name="price" id="14" type="int64"/>
      <data name="instrument" id="15" type="Text"/>
    </group>
    <group name="details" id="16">
      <data name="name" id="17" type="Text"/>
      <data name="text" id="18" type="Text"/>
    </group>
    <data name="description" id="19" type="Text"/>
    <data name="root" id="20" type="Text"/>
    <data name="underlying" id="21" type="Text"/>
    <data name="isin" id="22" type="Text"/>
    <data name="cfi" id="23" type="Text"/>
    <data name="currency" id="24" type="Text"/>
    <data name="maturity" id="25" type="Text"/>
  </sbe:message>

  <sbe:message name="FeedBody" id="8" description="The health of a feed">
    <field name="sinceNs" id="1" type="int64"/>
    <field name="state" id="2" type="FeedStateCode"/>
    <field name="reasonCode" id="3" type="ReasonCode"/>
    <group name="warnings" id="4">
      <data name="text" id="5" type="Text"/>
    </group>
    <data name="feed" id="6" type="Text"/>
    <data name="venueType" id="7" type="Text"/>
    <data name="reasonText" id="8" type="Text"/>
    <data name="endpoint" id="9" type="Text"/>
  </sbe:message>

  <sbe:message name="SessionBody" id="9" description="The trading day and phase of a market">
    <field name="timeNs" id="1" type="int64"/>
    <field name="tradingDay" id="2" type="Date"/>
    <field name="phase" id="3" type="PhaseCode"/>
    <group name="details" id="4">
      <data name="name" id="5" type="Text"/>
      <data name="text" id="6" type="Text"/>
    </group>
    <data name="segment" id="7" type="Text"/>
  </sbe:message>

  <sbe:message name="GapBody" id="10" description="Facts that were missed">
    <field name="fromNs" id="1" type="int64"/>
    <field name="toNs" id="2" type="int64"/>
    <field name="missedVolume" id="3" type="int64"/>
    <field name="missedEvents" id="4" type="int64"/>
    <field name="reasonCode" id="5" type="ReasonCode"/>
    <data name="market" id="6" type="Text"/>
    <data name="reasonText" id="7" type="Text"/>
  </sbe:message>

  <sbe:message name="NewsBody" id="11" description="A message from the supervisor of a market">
    <field name="timeNs" id="1" type="int64"/>
    <field name="urgency" id="2" type="UrgencyCode"/>
    <data name="headline" id="3" type="Text"/>
    <data name="text" id="4" type="Text"/>
  </sbe:message>

  <sbe:message name="RfqBody" id="12" description="A request for quote, or its answer">
    <field name="timeNs" id="1" type="int64"/>
    <field name="action" id="2" type="RfqActionCode"/>
    <field name="side" id="3" type="SideCode"/>
    <field name="price" id="4" type="int64"/>
    <field name="size" id="5" type="int64"/>
    <group name="bids" id="6">
      <field name="price" id="7" type="int64"/>
      <field name="size" id="8" type="int64"/>
      <field name="orders" id="9" type="int64"/>
    </group>
    <group name="asks" id="10">
      <field name="price" id="11" type="int64"/>
      <field name="size" id="12" type="int64"/>
      <field name="orders" id="13" type="int64"/>
    </group>
    <group name="details" id="14">
      <data name="name" id="15" type="Text"/>
      <data name="text" id="16" type="Text"/>
    </group>
    <data name="id" id="17" type="Text"/>
  </sbe:message>

  <sbe:message name="BarBody" id="13" description="The trades of one interval">
    <field name="startNs" id="1" type="int64"/>
    <field name="endNs" id="2" type="int64"/>
    <field name="tradingDay" id="3" type="Date"/>
    <field name="open" id="4" type="int64"/>
    <field name="high" id="5" type="int64"/>
    <field name="low" id="6" type="int64"/>
    <field name="close" id="7" type="int64"/>
    <field name="volume" id="8" type="int64"/>
    <field name="vwap" id="9" type="int64"/>
    <field name="trades" id="10" type="int32"/>
    <field name="corrected" id="11" type="uint8"/>
    <field name="incomplete" id="12" type="uint8"/>
  </sbe:message>

  <sbe:message name="BooksVoidedBody" id="14" description="From a connector to the engine: no earlier book may be trusted">
    <field name="reasonCode" id="1" type="ReasonCode"/>
    <data name="reasonText" id="2" type="Text"/>
  </sbe:message>

  <sbe:message name="TradeRecapBody" id="15" description="From a connector to the engine: trades that a message recalls. A TradeBody follows for each trade.">
    <field name="timeNs" id="1" type="int64"/>
    <field name="tradingDay" id="2" type="Date"/>
    <field name="sessionVolume" id="3" type="int64"/>
    <field name="basis" id="4" type="RecapBasisCode"/>
    <field name="messageNumber" id="5" type="int64"/>
    <field name="trades" id="6" type="int32"/>
  </sbe:message>

  <sbe:message name="PublishedEarlierBody" id="16" description="From a feed to the engine: the facts that an earlier run published">
    <group name="keys" id="1">
      <data name="key" id="2" type="Text"/>
    </group>
  </sbe:message>
</sbe:messageSchema>
