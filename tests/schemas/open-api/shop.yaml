openapi: 3.0.3
info: { title: Shop, version: "1" }
x-webhooks:
  order.placed:
    post:
      requestBody: { $ref: "#/components/requestBodies/Placed" }
  order.lost:
    post:
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [event]
              properties:
                event: { $ref: "#/components/schemas/EventName" }
                since: { type: string }
components:
  requestBodies:
    Placed:
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Order" }
  schemas:
    EventName: { type: string, enum: [order.placed, order.lost] }
    Order:
      type: object
      required: [event]
      properties:
        event: { $ref: "#/components/schemas/EventName" }
        note: { type: string, nullable: true, required: true }
        state: { type: string, enum: [on, no], nullable: true }
        total: { type: number, minimum: 0, exclusiveMinimum: true }
        payment: { nullable: true, allOf: [{ $ref: "#/components/schemas/Payment" }] }
        item: { $ref: "#/components/schemas/Item", maxProperties: 0 }
        sender: { $ref: "#/components/schemas/Sender" }
        spare:
          nullable: true
          oneOf: [{ $ref: "#/components/schemas/Book" }, { $ref: "#/components/schemas/Film" }]

    # A union whose branches differ only by the mapping.
    Payment:
      oneOf: [{ $ref: "#/components/schemas/Card" }, { $ref: "#/components/schemas/Cash" }]
      discriminator: { propertyName: by, mapping: { card: "#/components/schemas/Card" } }
    Card: { type: object, properties: { by: &text { type: string }, last4: *text } }
    Cash: { type: object, properties: { by: *text, change: *text } }

    # Heirs without a mapping, two deep, and below another discriminator.
    Item:
      type: object
      required: [kind]
      properties: { kind: *text }
      discriminator: { propertyName: kind }
    Book:
      allOf: [{ $ref: "#/components/schemas/Item" }, { properties: { author: *text } }]
    Atlas:
      allOf: [{ $ref: "#/components/schemas/Book" }, { required: [region], properties: { region: *text } }]
    Film:
      allOf:
        - $ref: "#/components/schemas/Item"
        - properties: { medium: *text }
          discriminator: { propertyName: medium, mapping: { disc: Disc } }
    Disc:
      allOf: [{ $ref: "#/components/schemas/Film" }, { properties: { zone: *text } }]

    # Branches that extend their own union.
    Sender:
      type: object
      properties: { role: *text }
      oneOf: [{ $ref: "#/components/schemas/Person" }, { $ref: "#/components/schemas/Firm" }]
      discriminator: { propertyName: role, mapping: { person: Person, firm: Firm, shop: Firm } }
    Person:
      allOf: [{ $ref: "#/components/schemas/Sender" }, { properties: { name: *text } }]
    Firm:
      allOf: [{ $ref: "#/components/schemas/Sender" }, { properties: { vat: *text } }]
