const element = document.getElementById("reference");
SwaggerUIBundle({ domNode: element, url: element.dataset.description, validatorUrl: null });
