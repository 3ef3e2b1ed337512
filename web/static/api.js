// The online validator is switched off: the page asks no other host for anything.
SwaggerUIBundle({
  dom_id: "#reference",
  url: document.getElementById("reference").dataset.url,
  validatorUrl: null,
  docExpansion: "none",
  defaultModelsExpandDepth: -1,
  deepLinking: true,
  filter: true,
});
